// Values between the cells' centres.
#pragma once

#include <cmath>
#include <vfsi/field.hpp>
#include <vfsi/grid.hpp>

namespace vfsi {

/// The M'4 kernel, at a distance in cells. It interpolates, and keeps the first three moments.
inline double m4_prime(double distance) {
  const double d = std::abs(distance);
  if (d < 1) return 1 - d * d * (2.5 - 1.5 * d);
  return d < 2 ? 0.5 * (2 - d) * (2 - d) * (1 - d) : 0;
}

/// M'4 interpolation of value(i, j), at an index in fractions of a cell.
template <class Value>
double interpolate(Vec2 index, Value value) {
  const int i0 = static_cast<int>(std::floor(index.x));
  const int j0 = static_cast<int>(std::floor(index.y));
  double sum = 0;
  for (int j = j0 - 1; j <= j0 + 2; ++j) {
    for (int i = i0 - 1; i <= i0 + 2; ++i) sum += m4_prime(index.x - i) * m4_prime(index.y - j) * value(i, j);
  }
  return sum;
}

/// A field of the grid at any finite point: at its periodic image, or else at the nearest point of the domain.
inline double sample(const ScalarField& field, const Grid& grid, Vec2 point) {
  Vec2 index = grid.index_of(point);
  for (int axis = 0; axis < 2; ++axis) {
    const double low = grid.box.begin(axis) - 0.5;
    const double count = grid.box.count(axis);
    index[axis] = grid.periodic(axis) ? index[axis] - count * std::floor((index[axis] - low) / count)
                                      : std::clamp(index[axis], low, low + count);
  }
  return interpolate(index, field);
}

}  // namespace vfsi

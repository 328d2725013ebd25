// Second-order differences on cells of size h. Corner (i, j) lies between the cells i, i + 1 and j, j + 1.
#pragma once

#include <vfsi/field.hpp>

namespace vfsi {

inline Vec2 gradient(const ScalarField& f, int i, int j, double h) {
  return (0.5 / h) * Vec2{f(i + 1, j) - f(i - 1, j), f(i, j + 1) - f(i, j - 1)};
}

/// dv/dx - du/dy.
inline double curl(const VectorField& f, int i, int j, double h) {
  return (0.5 / h) * ((f.y(i + 1, j) - f.y(i - 1, j)) - (f.x(i, j + 1) - f.x(i, j - 1)));
}

inline double laplacian(const ScalarField& f, int i, int j, double h) {
  return (1 / (h * h)) * ((f(i + 1, j) + f(i - 1, j)) + (f(i, j + 1) + f(i, j - 1)) - 4 * f(i, j));
}

/// At a corner, of a field at the centres. At corner (i - 1, j - 1) these two serve the other way round: they give
/// the value at the centre (i, j) of a field at the corners.
inline double corner_value(const ScalarField& f, int i, int j) {
  return 0.25 * ((f(i, j) + f(i + 1, j + 1)) + (f(i + 1, j) + f(i, j + 1)));
}

inline Vec2 corner_gradient(const ScalarField& f, int i, int j, double h) {
  const double rising = f(i + 1, j + 1) - f(i, j);
  const double falling = f(i + 1, j) - f(i, j + 1);
  return (0.5 / h) * Vec2{rising + falling, rising - falling};
}

}  // namespace vfsi

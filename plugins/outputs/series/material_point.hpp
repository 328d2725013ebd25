// Where a material point of an elastic body is now: the x at which inverse_map(x) is that point.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vfsi/simulation.hpp>

/// Newton's method on the bilinear map, from the cell of the body that holds the nearest material. It remembers
/// nothing, so a resumed run finds the same bits.
inline vfsi::Vec2 locate(vfsi::Vec2 material, const vfsi::Body& body, const vfsi::Grid& grid,
                         const vfsi::ScalarField& level_set, const vfsi::VectorField& map) {
  using vfsi::Vec2;
  // A body that fills a period holds each point once in every period.
  const auto whole_periods = [&](Vec2 offset) {
    Vec2 shift;
    for (int axis = 0; axis < 2; ++axis) {
      if (body->endless[axis] == 0 || !grid.periodic(axis)) continue;
      shift[axis] = grid.length(axis) * std::round(offset[axis] / grid.length(axis));
    }
    return shift;
  };

  const vfsi::Box cells = body.cells(grid);
  double least = std::numeric_limits<double>::infinity();
  Vec2 first;
  Vec2 shift;
  for (int j = cells.j0; j < cells.j1; ++j) {
    for (int i = cells.i0; i < cells.i1; ++i) {
      if (level_set(i, j) >= 0) continue;
      const Vec2 offset = map(i, j) - material;
      const Vec2 miss = offset - whole_periods(offset);
      if (dot(miss, miss) >= least) continue;
      least = dot(miss, miss);
      first = {1.0 * i, 1.0 * j};
      shift = whole_periods(offset);
    }
  }
  if (std::isinf(least)) return body.centroid();

  constexpr double farthest = VFSI_WINDOW_MARGIN - 1;
  Vec2 index = first;
  for (int turn = 0; turn < 8; ++turn) {
    const int i = static_cast<int>(std::floor(index.x));
    const int j = static_cast<int>(std::floor(index.y));
    const Vec2 s{index.x - i, index.y - j};
    const Vec2 along_x = map(i + 1, j) - map(i, j);
    const Vec2 along_y = map(i, j + 1) - map(i, j);
    const Vec2 twist = map(i + 1, j + 1) - map(i, j + 1) - along_x;
    const Vec2 by_x = along_x + s.y * twist;
    const Vec2 by_y = along_y + s.x * twist;
    const Vec2 miss = material + shift - (map(i, j) + s.x * by_x + s.y * along_y);
    const double area = cross(by_x, by_y);
    if (area <= 0) break;
    const Vec2 next = index + Vec2{cross(miss, by_y), cross(by_x, miss)} / area;
    for (int axis = 0; axis < 2; ++axis)
      index[axis] = std::clamp(next[axis], first[axis] - farthest, first[axis] + farthest);
  }
  return grid.position(0, 0) + grid.h * index - shift;
}

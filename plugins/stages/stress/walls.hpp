// Where an elastic body lies on a no-slip wall, which then holds it.
#pragma once

#include <vfsi/numerics/no_slip.hpp>
#include <vfsi/numerics/solid.hpp>

/// Calls visit(n) for each of a body's corners that lies in a no-slip wall, between the wall's cells n and n + 1.
template <class Visit>
void for_each_corner_in(const vfsi::Edge& edge, const vfsi::Solid& solid, Visit visit) {
  const vfsi::Box box = solid.body.cells(corner_grid(solid.grid));
  for (int n = box.begin(1 - edge.axis); edge.side == vfsi::Side::wall && n < box.end(1 - edge.axis); ++n) {
    if (const auto [i, j] = face_in(edge, n); box.contains(i, j) && solid.contains(i, j)) visit(n);
  }
}

/// Whether a body lies on a no-slip wall, or reaches into it.
inline bool touches(const vfsi::Grid& grid, const vfsi::Edge& edge, const vfsi::Body& body,
                    const vfsi::ScalarField& level_set) {
  const vfsi::Box box = body.cells(corner_grid(grid));
  for (int n = box.begin(1 - edge.axis); edge.side == vfsi::Side::wall && n < box.end(1 - edge.axis); ++n) {
    const auto [i, j] = face_in(edge, n);
    if (box.contains(i, j) && corner_value(level_set, i, j) < 0.1 * grid.h) return true;
  }
  return false;
}

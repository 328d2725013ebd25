// Constraints that hold the flow to a no-slip wall or an inflow.
#pragma once

#include <array>
#include <span>
#include <vfsi/numerics/sides.hpp>
#include <vfsi/terms.hpp>

namespace vfsi {

/// Of the face that lies in a side, beside its nth cell.
inline std::array<int, 2> face_in(const Edge& edge, int n) { return edge.cell(n, edge.which - 1); }

/// Holds the faces `begin` to `end` of a wall to its speed. In a corner one cell serves two walls, and an inflow or
/// a sliding one gives way.
inline void hold_to_wall(const Grid& grid, const Edge& edge, std::span<const double> speeds, int begin, int end,
                         Rows& rows) {
  const int along = 1 - edge.axis;
  for (int n = begin; n < end; ++n) {
    if (!grid.periodic(along) && (n < edge.begin || n >= edge.end)) continue;
    const double speed = speeds[grid.inside(along, n) - edge.begin];
    const auto meets = [&](int which) {
      return edge.side == Side::inflow ? is_no_slip(grid.side(along, which))
                                       : grid.side(along, which) == Side::wall && speed != 0;
    };
    if ((n == edge.begin && meets(0)) || (n == edge.end - 1 && meets(1))) continue;
    const auto [i, j] = face_in(edge, n);
    rows.face(along, i, j).constrain(speed);
  }
}

}  // namespace vfsi

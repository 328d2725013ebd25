// No-slip walls and inflows: the vorticity that they give off in an explicit step, their constraints in an implicit
// one, and the walls' hold on elastic bodies that start on them.
#pragma once

#include <algorithm>
#include <array>
#include <vfsi/numerics/solid.hpp>

/// Of the face that lies in a side, beside its nth cell.
inline std::array<int, 2> face_in(const vfsi::Edge& edge, int n) { return edge.cell(n, edge.which - 1); }

/// The force of the no-slip walls on the fluid, and its power.
struct Friction {
  vfsi::Vec2 force;
  double supplied = 0, dissipated = 0;
};

/// Sets the first ghost cells of the vorticity, and with them its flux through each wall. A slip wall has none on it.
/// A no-slip wall sends in what cancels the slip s along it. A smooth flow that sticks has s = h^2 domega/dn / 24, to
/// leading order; the flux that this gives is cut down to what removes all of s in one step. `side_force` may be
/// empty.
inline Friction set_wall_vorticity(const vfsi::Simulation& simulation, const vfsi::ScalarField& psi,
                                   const vfsi::ScalarField& omega, double fourier, vfsi::AlongSides side_force) {
  const vfsi::Grid grid = simulation.grid();
  const double gain = std::min(24.0, 1 / fourier);
  const double viscosity = simulation.fluid().viscosity;
  Friction friction;
  for (const vfsi::Edge& edge : vfsi::edges(grid)) {
    if (!has_given_flux(edge.side)) continue;
    const auto speeds = vfsi::wall_speeds(simulation, edge);
    const double turn = edge.turn();
    for (int n = edge.begin; n < edge.end; ++n) {
      const double slip = (edge.at(psi, n, 0) - edge.at(psi, n, -1)) / grid.h - turn * speeds[n - edge.begin];
      const double beside = edge.at(omega, n, 0);
      edge.at(omega, n, -1) = is_no_slip(edge.side) ? beside - gain * slip / grid.h : -beside;
      const double force = turn * viscosity * grid.h * 0.5 * (beside + edge.at(omega, n, -1));
      if (side_force) side_force(edge, n) += turn * viscosity * (edge.at(omega, n, -1) - beside) / grid.h;
      friction.force[1 - edge.axis] += force;
      friction.supplied += force * speeds[n - edge.begin];
      friction.dissipated -= force * turn * slip;
    }
  }
  return friction;
}

/// Holds the faces `begin` to `end` of a wall to its speed. In a corner one cell serves two walls, and an inflow or
/// a sliding one gives way.
inline void hold_to_wall(const vfsi::Grid& grid, const vfsi::Edge& edge, std::span<const double> speeds, int begin,
                         int end, vfsi::Rows& rows) {
  const int along = 1 - edge.axis;
  for (int n = begin; n < end; ++n) {
    if (!grid.periodic(along) && (n < edge.begin || n >= edge.end)) continue;
    const double speed = speeds[grid.inside(along, n) - edge.begin];
    const auto meets = [&](int which) {
      return edge.side == vfsi::Side::inflow ? is_no_slip(grid.side(along, which))
                                             : grid.side(along, which) == vfsi::Side::wall && speed != 0;
    };
    if ((n == edge.begin && meets(0)) || (n == edge.end - 1 && meets(1))) continue;
    const auto [i, j] = face_in(edge, n);
    rows.face(along, i, j).constrain(speed);
  }
}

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

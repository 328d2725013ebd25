// The fluid's viscosity, as diffusion of vorticity, and the vorticity that walls make.
#pragma once

#include <vfsi/numerics/sides.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/simulation.hpp>

/// Sets the first ghost cells of the vorticity, and with them its flux through each wall. A slip wall has none on it.
/// A no-slip wall sends in what cancels the slip s along it. A smooth flow that sticks has s = h^2 domega/dn / 24, to
/// leading order; the flux that this gives is cut down to what removes all of s in one step.
inline void set_wall_vorticity(const vfsi::Simulation& simulation, const vfsi::ScalarField& psi,
                               const vfsi::ScalarField& omega, double fourier) {
  const vfsi::Grid grid = simulation.grid();
  const double gain = std::min(24.0, 1 / fourier);
  for (const vfsi::Edge& edge : vfsi::edges(grid)) {
    if (!is_wall(edge.side)) continue;
    const auto speeds = vfsi::wall_speeds(simulation, edge);
    const double turn = edge.inward() * (edge.axis == 1 ? 1 : -1);  // from dpsi/dn to the speed along the wall
    for (int n = edge.begin; n < edge.end; ++n) {
      const double slip = (edge.at(psi, n, 0) - edge.at(psi, n, -1)) / grid.h - turn * speeds[n - edge.begin];
      const double beside = edge.at(omega, n, 0);
      edge.at(omega, n, -1) = edge.side == vfsi::Side::wall ? beside - gain * slip / grid.h : -beside;
    }
  }
}

/// The force of the no-slip walls on the fluid.
inline vfsi::Vec2 wall_friction(const vfsi::Grid& grid, const vfsi::ScalarField& omega, double viscosity) {
  vfsi::Vec2 force;
  for (const vfsi::Edge& edge : vfsi::edges(grid)) {
    if (edge.side != vfsi::Side::wall) continue;
    const double turn = edge.inward() * (edge.axis == 1 ? 1 : -1);
    for (int n = edge.begin; n < edge.end; ++n) {
      force[1 - edge.axis] += turn * viscosity * grid.h * 0.5 * (edge.at(omega, n, 0) + edge.at(omega, n, -1));
    }
  }
  return force;
}

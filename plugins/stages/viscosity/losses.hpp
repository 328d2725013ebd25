// The vorticity that diffuses out through unbounded sides, where it is lost.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vfsi/numerics/sides.hpp>

/// Whether an endless rigid body that is held runs along the half of the domain by this side.
inline bool is_screened(const vfsi::Simulation& simulation, const vfsi::Edge& edge) {
  const vfsi::Grid grid = simulation.grid();
  for (int n = 0; grid.periodic(1 - edge.axis) && n < simulation.body_count(); ++n) {
    const vfsi::Body body = simulation.body(n);
    if (body.rigid() && body->endless[1 - edge.axis] != 0 && !body.motion().is_free() &&
        edge.distance(grid, body.centroid()) < 0.5 * grid.length(edge.axis))
      return true;
  }
  return false;
}

/// Adds the sum of |vorticity| that diffuses through each unbounded side in a step.
inline void count_diffused(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega, double fourier,
                           vfsi::Values<4> lost) {
  for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
    if (edge.side != vfsi::Side::unbounded || is_screened(simulation, edge)) continue;
    for (int n = edge.begin; n < edge.end; ++n)
      lost[2 * edge.axis + edge.which] += fourier * std::abs(edge.at(omega, n, 0));
  }
}

inline void warn_of_diffused(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega, vfsi::Values<4> lost) {
  constexpr double matters = 0.05;  // of what is left; about as much of the force on a body is then wrong
  const double* most = std::max_element(&lost[0], &lost[0] + 4);
  if (*most == 0 ||
      *most <= matters * simulation.sum(omega.box(), [omega](int i, int j) { return std::abs(omega(i, j)); }))
    return;
  simulation.warn(std::string("vorticity diffuses out at the ") + vfsi::side_names[most - &lost[0]] +
                  " side, and its loss disturbs the flow that remains; move that side further out");
}

// Whether the grid suits the viscosity: boundary layers must be thicker than a cell, and vorticity must not diffuse
// out.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/numerics/windows.hpp>

/// A flow of speed U along a surface of length L has a boundary layer of thickness sqrt(nu L / U).
class LayerWatch {
 public:
  void look(const vfsi::Simulation& simulation, const vfsi::VectorField& velocity,
            const vfsi::PerBody<vfsi::ScalarField>& level_set) {
    const vfsi::Grid grid = simulation.grid();
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (edge.side != vfsi::Side::wall) continue;
      const auto speeds = vfsi::wall_speeds(simulation, edge);
      double speed = 0;
      for (int n = edge.begin; n < edge.end; ++n)
        speed = std::max(speed, std::abs(edge.at(velocity[1 - edge.axis], n, 2) - speeds[n - edge.begin]));
      if (const double cells = thin_layer(simulation, std::min(grid.length(0), grid.length(1)), speed); cells > 0)
        warn(simulation, std::string("the ") + edge.name() + " wall", cells);
    }
    for (int n = 0; n < simulation.body_count(); ++n) {
      const vfsi::Body body = simulation.body(n);
      if (!body.present()) continue;
      if (const double cells =
              thin_layer(simulation, 2 * body->rest_radius, slip_past(simulation, body, velocity, level_set[body]));
          cells > 0)
        warn(simulation, "body '" + body.name() + "'", cells);
    }
  }

 private:
  /// The greatest difference along the surface between the velocities just inside and two cells outside.
  static double slip_past(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::VectorField& v,
                          const vfsi::ScalarField& phi) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Box cells = body.cells(grid, 1);
    const auto at = [&](int i, int j) { return v(grid.inside(0, i), grid.inside(1, j)); };
    double most = 0;
    for (int j = cells.j0; j < cells.j1; ++j) {
      for (int i = cells.i0; i < cells.i1; ++i) {
        if (std::abs(phi(i, j) + grid.h) > 0.5 * grid.h) continue;
        const vfsi::Vec2 n = gradient(phi, i, j, grid.h);
        const vfsi::Vec2 outside =
            at(i + static_cast<int>(std::lround(3 * n.x)), j + static_cast<int>(std::lround(3 * n.y)));
        most = std::max(most, std::abs(cross(n, outside - at(i, j))));
      }
    }
    return most;
  }

  /// The layer's thickness in cells, or 0 unless that is news.
  double thin_layer(const vfsi::Simulation& simulation, double length, double speed) const {
    const vfsi::Fluid fluid = simulation.fluid();
    const double cells =
        speed > 0 ? std::sqrt(fluid.viscosity / fluid.density * length / speed) / simulation.grid().h : HUGE_VAL;
    return cells < news_ ? cells : 0;
  }

  void warn(const vfsi::Simulation& simulation, const std::string& where, double cells) {
    news_ = 0.5 * cells;
    simulation.warn("the boundary layer on " + where + " is only about " + vfsi::to_text(cells, 2) +
                    " cells thick, so its friction and where it separates are not resolved; use at least n = " +
                    vfsi::to_text(8 * std::ceil(1.05 * simulation.grid().box.nx() / cells / 8), 9) + " cells along x");
  }

  double news_ = 1;
};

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

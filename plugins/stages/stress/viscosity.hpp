// The fluid's viscosity, as diffusion of vorticity, and the vorticity that walls make.
#pragma once

#include <vfsi/numerics/sides.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/simulation.hpp>

/// omega += fourier * h^2 laplacian(omega), in place, so that each row passes through memory once.
class Diffusion {
 public:
  /// with_fourier(j, update) calls update(fourier) with the function fourier(i, j) that serves row j.
  template <class WithFourier>
  void apply(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega, WithFourier with_fourier) {
    const vfsi::Box box = omega.box();
    const int strips = box.cells() < 4096 ? 1 : std::min(4 * simulation.raw()->threads, box.ny());
    const auto first_row = [&](int strip) { return box.j0 + box.ny() * strip / strips; };
    const auto line = [](const vfsi::ScalarField& lines, int n, int j) { return lines.shifted(0, j - n); };

    // A new row waits in `pending` until the next has read the old one. A strip's first and last wait for all strips.
    const vfsi::ScalarField borders = borders_.scalar({box.i0, 0, box.i1, 2 * strips});
    simulation.parallel(strips, [&](int k) {
      for (int j = first_row(k); j < first_row(k + 1); ++j) {
        const vfsi::ScalarField pending = line(borders, 2 * k + 1, j);
        const vfsi::ScalarField done = j <= first_row(k) + 1 ? line(borders, 2 * k, j) : omega.shifted(0, 1);
        with_fourier(j, [&](auto fourier) {
          vfsi::sweep({box.i0, j, box.i1, j + 1}, [=](int i, int row) {
            const double around = (omega(i + 1, row) + omega(i - 1, row)) + (omega(i, row + 1) + omega(i, row - 1));
            const double next = omega(i, row) + fourier(i, row) * (around - 4 * omega(i, row));
            done(i, row) = pending(i, row);
            pending(i, row) = next;
          });
        });
      }
    });
    simulation.parallel(strips, [&](int k) {
      std::copy_n(&borders(box.i0, 2 * k), box.nx(), &omega(box.i0, first_row(k)));
      std::copy_n(&borders(box.i0, 2 * k + 1), box.nx(), &omega(box.i0, first_row(k + 1) - 1));
    });
  }

 private:
  vfsi::Buffer borders_;
};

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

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
    const auto save = [&](int j, const vfsi::ScalarField& rows, int row) {
      std::copy_n(&omega(box.i0 - 1, j), box.nx() + 2, &rows(box.i0 - 1, row));
    };

    // Each strip needs the rows beside it as they were.
    const vfsi::ScalarField borders = borders_.scalar({box.i0 - 1, 0, box.i1 + 1, 2 * strips});
    for (int k = 0; k < strips; ++k) {
      save(first_row(k) - 1, borders, 2 * k);
      save(first_row(k + 1), borders, 2 * k + 1);
    }
    simulation.parallel(strips, [&](int k) {
      thread_local vfsi::Buffer buffer;
      const vfsi::ScalarField old = buffer.scalar({box.i0 - 1, 0, box.i1 + 1, 2});
      for (int j = first_row(k); j < first_row(k + 1); ++j) {
        save(j, old, j & 1);
        const vfsi::ScalarField here = old.shifted(0, j - (j & 1));
        const vfsi::ScalarField below =
            j == first_row(k) ? borders.shifted(0, j - 2 * k) : old.shifted(0, j - (~j & 1));
        const vfsi::ScalarField above =
            j + 1 == first_row(k + 1) ? borders.shifted(0, j - 2 * k - 1) : omega.shifted(0, -1);
        with_fourier(j, [&](auto fourier) {
          vfsi::sweep({box.i0, j, box.i1, j + 1}, [=](int i, int row) {
            const double around = (here(i + 1, row) + here(i - 1, row)) + (above(i, row) + below(i, row));
            omega(i, row) = here(i, row) + fourier(i, row) * (around - 4 * here(i, row));
          });
        });
      }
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

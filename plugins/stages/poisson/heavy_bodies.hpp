// `baroclinic` takes the flow's acceleration from the last step, which is unstable for a heavy body. This finds the
// change of the stream function that makes it the acceleration of this step:
//
//   -div(rho grad dpsi) = grad(rho) . grad(psi - psi_assumed),
//
// by conjugate gradients, with the Poisson solver as the preconditioner.
#pragma once

#include <vfsi/numerics/stencils.hpp>
#include <vfsi/simulation.hpp>

#include "solver.hpp"

class HeavyBodies {
 public:
  /// Lighter bodies than this, as a multiple of the fluid's density, are stable without it.
  static constexpr double least_ratio = 4;

  explicit HeavyBodies(const vfsi::Simulation& simulation)
      : history_(simulation.create_field("streamfunction_history", 2, VFSI_OWN_GHOSTS)) {}

  /// `psi` is the whole stream function.
  void correct(const vfsi::Simulation& simulation, PoissonSolver& solver, const vfsi::ScalarField& rho,
               const vfsi::Field& streamfunction, const vfsi::ScalarField& omega) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField psi = streamfunction[0];
    const vfsi::Box all = grid.box.grown(streamfunction.ghosts());
    const auto [r, q] = residual_buffer_.vector(all);
    const auto [z, p] = direction_buffer_.vector(all);
    find_residual(simulation, rho, psi, omega, r);
    p.fill(0);

    double first = 0;
    double last = 0;
    for (int pass = 0; pass < most_passes; ++pass) {
      solver.solve(simulation, r, z, streamfunction.ghosts());
      const double size = simulation.sum(grid.box, [r = r, z = z](int i, int j) { return r(i, j) * z(i, j); });
      if (pass == 0) first = size;
      if (!(size > vfsi::square(tolerance) * first)) break;
      simulation.for_each_cell(all, [p = p, z = z, kept = pass == 0 ? 0 : size / last](int i, int j) {
        p(i, j) = z(i, j) + kept * p(i, j);
      });
      last = size;
      const double length = size / simulation.sum(grid.box, [=, p = p, q = q](int i, int j) {
        q(i, j) = -across_faces(p, i, j, grid.h, [&](int I, int J) { return 0.5 * (rho(i, j) + rho(I, J)); });
        return p(i, j) * q(i, j);
      });
      simulation.for_each_cell(all, [=, p = p](int i, int j) { psi(i, j) += length * p(i, j); });
      simulation.for_each_cell([=, r = r, q = q, p = p](int i, int j) {
        r(i, j) -= length * q(i, j);
        omega(i, j) -= length * laplacian(p, i, j, grid.h);
      });
    }
  }

  /// Keeps the final stream function of a step, and its change in that step.
  void remember(const vfsi::Simulation& simulation, const vfsi::ScalarField& psi) const {
    simulation.for_each_cell(psi.box().grown(1), [psi, last = history_[0], change = history_[1]](int i, int j) {
      change(i, j) = psi(i, j) - last(i, j);
      last(i, j) = psi(i, j);
    });
  }

 private:
  static constexpr int most_passes = 100;
  static constexpr double tolerance = 1e-2;

  /// div(weight grad f), where weight(I, J) belongs to the face towards that neighbour.
  template <class Values, class Weight>
  static double across_faces(Values f, int i, int j, double h, Weight weight) {
    const auto flux = [&](int I, int J) { return weight(I, J) * (f(I, J) - f(i, j)); };
    return ((flux(i + 1, j) + flux(i - 1, j)) + (flux(i, j + 1) + flux(i, j - 1))) / (h * h);
  }

  void find_residual(const vfsi::Simulation& simulation, const vfsi::ScalarField& rho, const vfsi::ScalarField& psi,
                     const vfsi::ScalarField& omega, const vfsi::ScalarField& r) const {
    const vfsi::Grid grid = simulation.grid();
    const vfsi_clock& clock = simulation.clock();
    const double stretch = clock.previous_dt > 0 ? clock.dt / clock.previous_dt : 0;
    const auto surprise = [=, last = history_[0], change = history_[1]](int i, int j) {
      return psi(i, j) - (last(i, j) + stretch * change(i, j));
    };
    simulation.for_each_cell([=](int i, int j) {
      r(i, j) = across_faces(surprise, i, j, grid.h, [&](int I, int J) { return 0.5 * (rho(I, J) - rho(i, j)); });
    });
    if (!grid.periodic(0) || !grid.periodic(1)) return;
    const double mean = simulation.sum(grid.box, omega) / static_cast<double>(grid.box.cells());
    simulation.for_each_cell([=](int i, int j) {
      r(i, j) += mean * rho(i, j);
      omega(i, j) -= mean;
    });
  }

  vfsi::Field history_;
  vfsi::Buffer residual_buffer_, direction_buffer_;
};

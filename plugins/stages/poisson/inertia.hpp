// The inertia of very heavy or light elastic bodies, in place of the lagged term of `baroclinic`. The stages have acted
// as if all had the fluid's density, and so changed the velocity of each bit of material by dv. The stream function is
// corrected by
//
//   -div(rho grad dpsi) = -curl((rho - rho_f) dv),
//
// which conjugate gradients solve, with the Poisson solver as the preconditioner. All terms are curls, so the
// circulation is kept exactly.
#pragma once

#include <vfsi/numerics/faces.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/simulation.hpp>

#include "solver.hpp"

class Inertia {
 public:
  explicit Inertia(const vfsi::Simulation& simulation)
      : last_(simulation.create_field(vfsi::solved_flow_name, 2, VFSI_OWN_EDGES)) {}

  /// Corrects the whole stream function, and the vorticity with it. recoil(dpsi) is the uniform flow that keeps the
  /// momentum; it is allowed for, but not added.
  template <class Recoil>
  void correct(const vfsi::Simulation& simulation, PoissonSolver& solver, const vfsi::ScalarField& rho,
               const vfsi::Field& streamfunction, const vfsi::ScalarField& omega, Recoil recoil) {
    const vfsi::Grid grid = simulation.grid();
    const double h = grid.h;
    const vfsi::ScalarField psi = streamfunction[0];
    const vfsi::Box all = grid.box.grown(streamfunction.ghosts());
    const vfsi::ScalarField r = residual_.scalar(grid.box);
    find_residual(simulation, rho, psi, r);

    const vfsi::ScalarField q = second_.scalar(grid.box);
    const vfsi::VectorField pair = first_.vector(all);
    const vfsi::ScalarField z = pair.x;
    const vfsi::ScalarField p = pair.y;
    p.fill(0);
    double first = 0;
    double last = 0;
    for (int pass = 0; pass < most_passes; ++pass) {
      solver.solve(simulation, r, {&z(grid.box.i0, grid.box.j0), grid.box, z.stride()}, streamfunction.ghosts());
      const double size = simulation.sum(grid.box, [=](int i, int j) { return r(i, j) * z(i, j); });
      if (pass == 0) first = size;
      if (!(size > vfsi::square(tolerance) * first)) break;
      simulation.for_each_cell(
          all, [=, kept = pass == 0 ? 0 : size / last](int i, int j) { p(i, j) = z(i, j) + kept * p(i, j); });
      last = size;
      const double length = size / simulation.sum(grid.box, [=, uniform = recoil(p)](int i, int j) {
        const auto flux = [&](int I, int J) { return 0.5 * (rho(i, j) + rho(I, J)) * (p(i, j) - p(I, J)); };
        q(i, j) = ((flux(i + 1, j) + flux(i - 1, j)) + (flux(i, j + 1) + flux(i, j - 1))) * (1 / (h * h)) +
                  cross(gradient(rho, i, j, h), uniform);
        return p(i, j) * q(i, j);
      });
      simulation.for_each_cell(all, [=](int i, int j) { psi(i, j) += length * p(i, j); });
      simulation.for_each_cell([=](int i, int j) {
        r(i, j) -= length * q(i, j);
        omega(i, j) -= length * laplacian(p, i, j, h);
      });
    }
  }

  /// Keeps the velocity with which the next step begins.
  void remember(const vfsi::Simulation& simulation, const vfsi::ScalarField& psi) const {
    simulation.for_each_cell(psi.box().grown(2), [psi, last = vfsi::VectorField(last_.raw()), h = simulation.grid().h](
                                                     int i, int j) { last.set(i, j, face_velocity(psi, i, j, h)); });
  }

 private:
  static constexpr int most_passes = 200;
  static constexpr double tolerance = 1e-4;

  void find_residual(const vfsi::Simulation& simulation, const vfsi::ScalarField& rho, const vfsi::ScalarField& psi,
                     const vfsi::ScalarField& r) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::VectorField last(last_.raw());
    const vfsi::VectorField surplus = first_.vector(grid.box.grown(1));
    simulation.for_each_cell(
        surplus.box(), [=, fluid = simulation.fluid().density, dt = simulation.dt()](int i, int j) {
          const vfsi::Vec2 dv = face_velocity(psi, i, j, grid.h) - carried_faces(last, last, i, j, dt / grid.h);
          surplus.set(i, j, {(face_value(rho, 0, i, j) - fluid) * dv.x, (face_value(rho, 1, i, j) - fluid) * dv.y});
        });
    simulation.for_each_cell([=](int i, int j) { r(i, j) = -face_curl(surplus, i, j, grid.h); });
  }

  vfsi::Field last_;
  vfsi::Buffer residual_, first_, second_;
};

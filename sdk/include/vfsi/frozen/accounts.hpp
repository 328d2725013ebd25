// What follows from a flow that has been solved for: its power, its energy, and its forces on the faces and on bodies.
#pragma once

#include <vfsi/frozen/term_work.hpp>

namespace vfsi::detail {

struct Accounts {
  const Simulation& simulation;
  const GatheredTerms& terms;
  const Reaction* reaction;  // null if there are no rows or holds
  ScalarField psi, omega;

  /// In the frame of the free stream, to which the terms' net force gives the power `to_stream`.
  Power power(double viscosity, double to_stream) const {
    const Grid grid = simulation.grid();
    Power sum = power_of_forces(simulation, terms, psi);
    sum.supplied -= to_stream;
    if (viscosity > 0) {
      sum.dissipated += viscosity * square(grid.h) *
                        simulation.sum(grid.box, [omega = omega](int i, int j) { return square(omega(i, j)); });
    }
    if (reaction != nullptr) add_power_of_rows(*reaction, sum);
    return sum;
  }

  void spread(const VectorField& force) const {
    spread_forces(simulation, terms, force);
    if (reaction != nullptr) spread_rows(simulation.grid(), *reaction, force);
  }

  /// There must be a reaction. `loads` is scratch space.
  void report_loads(const PerBody<Values<3>>& hold_load, LocalVector& loads, Power& sum) const {
    const auto for_each_rate = [&](auto visit) {
      for (int n = 0; n < simulation.body_count(); ++n) {
        for (int c = 0; simulation.body(n).rigid() && c < 3; ++c)
          visit(simulation.body(n), c, loads[LocalCells::rate(n, c)]);
      }
    };
    reaction->find_loads(loads);
    for_each_rate([&](const Body& body, int c, double load) { hold_load[body][c] = load; });
    // Whatever keeps a rate as it is given works against all that acts on it.
    reaction->add_own_loads(loads);
    for_each_rate([&](const Body& body, int c, double load) {
      if (!terms.released[body.index()][c]) sum.supplied -= load * body->rate[c];
    });
  }

  double energy_of_stages() const {
    double energy = 0;
    raise(simulation.require_host(&vfsi_host::gather_energy)(simulation.raw(), &energy));
    return energy;
  }

  /// Half the integral of rho v^2.
  double energy_on_grid() const {
    const Grid grid = simulation.grid();
    double twice = 0;
    for (int axis = 0; axis < 2; ++axis) {
      twice += integral_over_faces(simulation, grid.box, axis, [=, psi = psi](int i, int j, int /*I*/, int /*J*/) {
        return square(face_velocity(psi, i, j, grid.h)[axis]);
      });
    }
    return 0.5 * simulation.fluid().density * twice;
  }

  /// Half the integral of rho psi omega, without the uniform flow.
  double energy_of_vorticity(Vec2 uniform) const {
    const Grid grid = simulation.grid();
    const double swirl = simulation.sum(grid.box, [=, psi = psi, omega = omega](int i, int j) {
      return omega(i, j) * (psi(i, j) - cross(uniform, grid.position(i, j) - grid.origin));
    });
    return 0.5 * simulation.fluid().density * square(grid.h) * swirl;
  }
};

}  // namespace vfsi::detail

// The heat q that viscosity has made in each parcel of fluid: Dq/Dt = mu (2 u_x^2 + 2 v_y^2 + (u_y + v_x)^2).
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

struct Dissipation {
  vfsi::VectorField velocity;
  vfsi::ScalarField heat;
  double total = 0;

  static void describe(vfsi::Description<Dissipation>& d) {
    d.stage("dissipation", "Adds up the energy that viscosity turns into heat.");
    d.reads("velocity", &Dissipation::velocity);
    d.keeps("dissipated", &Dissipation::heat, "Heat made so far, per unit volume").carried();
    d.publishes("dissipated_energy", &Dissipation::total);
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const double mu_dt = simulation.fluid().viscosity * simulation.dt();
    const auto gain = [&](int i, int j) {
      const vfsi::Vec2 du = vfsi::gradient(velocity.x, i, j, grid.h);
      const vfsi::Vec2 dv = vfsi::gradient(velocity.y, i, j, grid.h);
      return mu_dt * (2 * du.x * du.x + 2 * dv.y * dv.y + vfsi::square(du.y + dv.x));
    };
    simulation.for_each_cell([&](int i, int j) { heat(i, j) += gain(i, j); });
    total += simulation.sum(grid.box, gain) * grid.h * grid.h;
  }
};

VFSI_PLUGIN(Dissipation)

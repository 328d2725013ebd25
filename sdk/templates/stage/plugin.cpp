// Kolmogorov's forcing: f = (A sin(k y), 0) per unit volume.
#include <cmath>
#include <vfsi/stage.hpp>

struct Forcing {
  double amplitude;
  double wavenumber = 1;
  vfsi::VectorField force;

  static void describe(vfsi::Description<Forcing>& d) {
    d.stage("@NAME@", "Drives a sinusoidal shear flow.");
    d.required("amplitude", &Forcing::amplitude, "Greatest force A per unit volume");
    d.optional("wavenumber", &Forcing::wavenumber, "Wavenumber k along y").positive();
    d.adds("force", &Forcing::force);
  }

  void step(const vfsi::Simulation& simulation) const {
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_cell([&](int i, int j) {
      const double y = grid.position(i, j).y;
      force.x(i, j) += amplitude * std::sin(wavenumber * y);
    });
  }
};

VFSI_PLUGIN(Forcing)

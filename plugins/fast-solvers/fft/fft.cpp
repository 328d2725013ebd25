// The fluid's equations by a fast transform along one axis, and recurrences across it. solver.hpp has the method.
#include <memory>
#include <vfsi/fast_solver.hpp>

#include "solver.hpp"

struct Fft {
  std::unique_ptr<FluidSolver> solver;

  static void describe(vfsi::Description<Fft>& d) {
    d.fast_solver("fft", "Solves exactly, for any mix of sides, by fast Fourier, sine or cosine transforms.");
  }

  void start(const vfsi::Simulation& simulation) {
    solver = std::make_unique<FluidSolver>(simulation.grid(), simulation.field("velocity"));
  }
  bool can_pin(int axis) const { return solver->can_pin(axis); }
  void solve(const vfsi::Simulation& simulation, const vfsi_fluid_problem& problem) const {
    solver->solve(simulation, problem);
  }
};

VFSI_PLUGIN(Fft)

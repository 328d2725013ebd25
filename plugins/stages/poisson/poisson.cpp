// The velocity from the vorticity and from the terms of all other stages. <vfsi/velocity_solve.hpp> has the equation.
// This stage adds the two fast solves that it needs.
#include <optional>
#include <vfsi/velocity_solve.hpp>

#include "solver.hpp"

struct Poisson final : vfsi::VelocitySolve {
  std::optional<double> heavy_ratio;
  std::optional<PoissonSolver> poisson, helmholtz;

  static void describe(vfsi::Description<Poisson>& d) {
    d.stage("poisson", "Finds the velocity, from the vorticity and the terms of all stages.")
        .solves()
        .knows_channels()
        .arithmetic_only();
    VelocitySolve::describe(d);
    d.optional("heavy-ratio", &Poisson::heavy_ratio, "Has no effect; see `inertia` of `baroclinic`").non_negative();
  }

  void start(const vfsi::Simulation& simulation) {
    VelocitySolve::start(simulation);
    const vfsi::Field scratch = simulation.field("velocity");  // which is all written anew after each solve
    poisson.emplace(simulation.grid(), scratch);
    helmholtz.emplace(simulation.grid(), scratch, PoissonSolver::Sides::closed);
  }

  void invert(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega,
              const vfsi::ScalarField& psi) override {
    if (poisson) poisson->solve(simulation, omega, psi);
  }

  void diffuse(const vfsi::Simulation& simulation, double fourier, const vfsi::ScalarField& source,
               const vfsi::ScalarField& result) override {
    if (!helmholtz) return;
    helmholtz->screen(fourier);
    helmholtz->solve(simulation, source, result);
  }
};

VFSI_PLUGIN(Poisson)

// M psi = source on the whole grid, by whichever fast solver the file names.
#pragma once

#include "pinned_sides.hpp"

namespace poisson {

class FluidSolve {
 public:
  FastSolver solver;

  void start(const Simulation& simulation) {
    solver.start(simulation);
    for (int axis = 0; axis < 2; ++axis) pinnable_ = solver.can_pin(axis) ? axis : pinnable_;
  }

  /// The axis whose sides can be pinned, or -1. With no viscosity a side has no hold on the flow along it.
  int pinnable(const FluidMatrix& fluid) const { return fluid.viscous > 0 ? pinnable_ : -1; }

  /// The source is in units of `scale`.
  static vfsi_fluid_problem pose(const FluidMatrix& fluid, double scale, const ScalarField& source, const Box& nonzero,
                                 const ScalarField& psi) {
    return {sizeof(vfsi_fluid_problem),
            fluid.mass / scale,
            fluid.viscous / scale,
            cells_of(source),
            cells_of(psi),
            nonzero.raw(),
            {},
            {}};
  }

  void solve(const Simulation& simulation, const vfsi_fluid_problem& problem) {
    simulation.count_iterations(1);
    simulation.count_work("fast solves");
    if (solver.solves_at_once()) return solver.solve(simulation, problem);
    const Grid grid = simulation.grid();
    const ScalarField source = field_of(problem.source, grid);
    const ScalarField wider = buffer_.scalar(grid.box.grown(1));
    const ScalarField omega(&wider(grid.box.i0, grid.box.j0), grid.box, wider.stride());
    if (problem.viscosity > 0) solver.diffuse(simulation, problem.mass / problem.viscosity, source, omega);
    simulation.for_each_cell([omega, from = problem.viscosity > 0 ? omega : source,
                              scale = 1 / (problem.viscosity > 0 ? problem.viscosity : problem.mass)](int i, int j) {
      omega(i, j) = scale * from(i, j);
    });
    solver.invert(simulation, omega, field_of(problem.psi, grid));
  }

 private:
  int pinnable_ = -1;
  Buffer buffer_;
};

}  // namespace poisson

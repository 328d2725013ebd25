// Fast solvers: the equations of the fluid alone, on the whole grid. <vfsi/abi_fast_solver.h> states them. A solver's
// struct has these, each taking a const vfsi::Simulation& first:
//   void start(...)    optional: prepares, and refuses a grid that it cannot serve
//   void invert(..., const vfsi::ScalarField& source, const vfsi::ScalarField& psi)
//   void diffuse(..., double shift, const vfsi::ScalarField& source, const vfsi::ScalarField& result)
// or for speed, in place of the last two,
//   void solve(..., const vfsi_fluid_problem&)
//   bool can_pin(int axis) const    optional
#pragma once

#include <vfsi/plugin.hpp>
#include <vfsi/simulation.hpp>

namespace vfsi {

inline vfsi_cells cells_of(const ScalarField& field) {
  return {&field(field.box().i0, field.box().j0), field.stride()};
}
inline ScalarField field_of(const vfsi_cells& cells, const Grid& grid) {
  return {cells.data, grid.box, cells.row_stride};
}

/// Some plugin's fast solver, for use by the stage that solves.
class FastSolver : public detail::Handle<vfsi_fast_solver> {
 public:
  using Handle::Handle;

  void start(const Simulation& simulation) const {
    if (methods().start != nullptr) call(&vfsi_fast_solver::start, simulation.raw());
  }
  void invert(const Simulation& simulation, const ScalarField& source, const ScalarField& psi) const {
    call(&vfsi_fast_solver::invert, simulation.raw(), cells_of(source), cells_of(psi));
  }
  void diffuse(const Simulation& simulation, double shift, const ScalarField& source, const ScalarField& result) const {
    call(&vfsi_fast_solver::diffuse, simulation.raw(), shift, cells_of(source), cells_of(result));
  }
  bool solves_at_once() const { return methods().solve != nullptr; }
  void solve(const Simulation& simulation, const vfsi_fluid_problem& problem) const {
    call(&vfsi_fast_solver::solve, simulation.raw(), &problem);
  }
  bool can_pin(int axis) const {
    return solves_at_once() && methods().can_pin != nullptr && methods().can_pin(self(), axis) != 0;
  }
};

namespace detail {

template <>
struct Attribute<FastSolver> : AttributeOfType<VFSI_OBJECT> {
  static constexpr unsigned flags = VFSI_SINGLE;
  static FastSolver read(const vfsi_value& value) { return FastSolver(value.shapes[0]); }
};

template <class T>
struct FastSolverAdapter {
  static constexpr bool has_solve = requires(T solver, Simulation now, vfsi_fluid_problem problem) {
    solver.solve(now, problem);
  };

  static vfsi_error start(void* self, const vfsi_simulation* raw) {
    return guarded([&] {
      if constexpr (requires(T solver) { solver.start(Simulation(raw)); })
        Instance<T>::of(self).object.start(Simulation(raw));
    });
  }
  static vfsi_error invert(void* self, const vfsi_simulation* raw, vfsi_cells source, vfsi_cells psi) {
    return guarded([&, grid = Grid(*raw->grid)] {
      if constexpr (!has_solve)
        Instance<T>::of(self).object.invert(Simulation(raw), field_of(source, grid), field_of(psi, grid));
    });
  }
  static vfsi_error diffuse(void* self, const vfsi_simulation* raw, double shift, vfsi_cells source,
                            vfsi_cells result) {
    return guarded([&, grid = Grid(*raw->grid)] {
      if constexpr (!has_solve)
        Instance<T>::of(self).object.diffuse(Simulation(raw), shift, field_of(source, grid), field_of(result, grid));
    });
  }
  static vfsi_error solve(void* self, const vfsi_simulation* raw, const vfsi_fluid_problem* problem) {
    if constexpr (has_solve) return guarded([&] { Instance<T>::of(self).object.solve(Simulation(raw), *problem); });
    return nullptr;
  }
  static int can_pin(const void* self, int axis) {
    if constexpr (requires(const T solver) { solver.can_pin(axis); }) return Instance<T>::of(self).object.can_pin(axis);
    return 0;
  }

  static constexpr vfsi_fast_solver methods{sizeof(vfsi_fast_solver),     start,
                                            has_solve ? nullptr : invert, has_solve ? nullptr : diffuse,
                                            has_solve ? solve : nullptr,  can_pin};
};

}  // namespace detail
}  // namespace vfsi

// The reaction lambda of rows and holds, a source of vorticity in the few cells that they touch:
//
//   M (psi - psi*) = lambda,    lambda = g - S psi.
//
// The fast solve inverts M alone, everywhere. Cholesky's factors invert M + S, within patches around the strong terms.
// In turn they leave a residual only outside the patches, which conjugate gradients take away.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>
#include <vfsi/frozen/patch_factors.hpp>

namespace vfsi::detail {

class Reaction {
 public:
  LocalCells cells;
  HeldCells held;
  LocalRows rows;
  LocalVector source;  // lambda
  LocalVector flow;    // the local vector that goes with it
  LocalVector taken;   // M (flow - psi*), which is lambda but for the error

  /// `solved` says along which axes the uniform flow is an unknown.
  void set_up(const Simulation& simulation, const GatheredTerms& terms, const FluidMatrix& fluid,
              const SideConditions& sides, std::array<bool, 2> solved) {
    const Grid grid = simulation.grid();
    solved_ = solved;
    cells.clear(grid, simulation.body_count(), terms.rod_starts, fluid);
    held.find(simulation, terms, cells);
    rows.find(terms, held, sides, cells, grid);
    cells.grow_patches(fluid.viscous > 0 ? viscous_margin : plain_margin);
    given_ = held.all().empty() && terms.released_rods.empty() && rows.only_push();
    source.assign(cells.size(), 0.0);
  }

  /// Whether `source` does not depend on the flow, and so needs no guess.
  bool is_given() const { return given_; }
  void guess(int i, int j, double value) {
    const int n = cells.add(i, j);
    source.resize(cells.size());
    source[n] = value;
  }

  struct Outcome {
    int solves;
    bool converged;
  };

  /// `on_grid` follows the same steps on the whole grid:
  ///   on_grid.solve(source, local)    solves for the first answer, and gives its local vector;
  ///   on_grid.respond(source, local)  likewise for the response to this source alone;
  ///   on_grid.advance(kept, step)     direction = that response + kept * direction; answer += step * direction.
  /// In the end `flow` is the answer in the local cells. `others` is the source of the forces that are given.
  template <class OnGrid>
  Outcome solve(const Simulation& simulation, const GatheredTerms& terms, double tolerance, const LocalVector& others,
                OnGrid& on_grid) {
    flow.assign(cells.size(), 0.0);
    if (given_) {
      std::fill(source.begin(), source.end(), 0.0);
      for (int n = 0; n < rows.size(); ++n) rows.add_forces(n, flow, true, source);
    } else {
      patches_.factorise(simulation, terms, cells, held, rows);
    }
    on_grid.solve(source, flow);
    taken = source;
    if (given_) return {1, true};
    relax(simulation, flow, taken, true, residual_);
    find_source();

    next_.flow.resize(cells.size());
    for (int solves = 2;; ++solves) {
      next_.taken = source;
      add(next_.taken, -1, taken);
      on_grid.respond(next_.taken, next_.flow);
      // The error's square in the norm of M is known only before the step. It is taken to fall as the residual does.
      const double error = std::abs(product(residual_, next_.flow));
      const double before = product(residual_, residual_, cells.first());
      if (!(error > rounding(simulation.grid().h))) return {solves, true};
      const auto [kept, step] = descend(simulation, solves > 2);
      on_grid.advance(kept, step);
      find_source();
      const double left = before > 0 ? product(residual_, residual_, cells.first()) / before : 1;
      const bool done = error * std::max(left, least_fall) <= square(tolerance) * impulse(others);
      if (done || solves == most_solves) return {solves, done};
    }
  }

  /// The flow's forces on the bodies' rates, as a local vector.
  void find_loads(LocalVector& loads) const {
    loads.assign(cells.size(), 0.0);
    add_forces(true, loads);
    for (const HeldCells::Held& cell : held.all()) {
      const std::array factors = cell.factors();
      for (int c = 0; c < 3; ++c)
        loads[LocalCells::rate(cell.body, c)] += factors[c] * (loads[cell.cell] - taken[cell.cell]);
    }
  }
  /// Adds those of the rows that act on bodies alone.
  void add_own_loads(LocalVector& loads) const { add_forces(false, loads); }

 private:
  // Wider patches cost more to factorise, and need fewer iterations.
  static constexpr int plain_margin = 4, viscous_margin = 8;
  static constexpr int most_solves = 200;
  static constexpr double least_fall = 1e-3;  // of the error's square, that one step is trusted to bring

  struct Direction {
    LocalVector flow, taken, residual;
    double stiffness = 0;
  };

  static double product(const LocalVector& a, const LocalVector& b, std::size_t first = 0) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t n = first; n < a.size(); ++n) sum += a[n] * b[n];
    return sum;
  }
  static void add(LocalVector& sum, double factor, const LocalVector& term) {
    for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += factor * term[n];
  }

  void add_forces(bool on_grid, LocalVector& sum) const {
    for (int n = 0; n < rows.size(); ++n) {
      if (rows[n].on_grid == on_grid) rows.add_forces(n, flow, true, sum);
    }
  }

  /// Makes x right within the patches. `moved` is M (x - psi*), and the residual is what the rows exert beyond that.
  void relax(const Threads& threads, LocalVector& x, LocalVector& moved, bool whole, LocalVector& residual) {
    for (int axis = 0; axis < 2; ++axis) moved[axis] = solved_[axis] ? moved[axis] : 0;
    const auto begin_residual = [&] {
      residual.resize(x.size());
      std::transform(moved.begin(), moved.end(), residual.begin(), std::negate());
    };
    if (!held.all().empty()) {
      change_ = x;
      held.impose(x);
      for (int n = 0; n < cells.size(); ++n) change_[n] = x[n] - change_[n];
      cells.add_product(change_, moved);
    }
    if (!patches_.is_empty()) {
      begin_residual();
      for (const int n : patches_.rows()) rows.add_forces(n, x, whole, residual);
      patches_.solve(threads, residual, change_);
      add(x, 1, change_);
      cells.add_product(change_, moved);
    }
    begin_residual();
    for (int n = 0; n < rows.size(); ++n) rows.add_forces(n, x, whole, residual);
    // The uniform flow moves the held cells against their bodies.
    for (const HeldCells::Held& cell : held.all()) {
      for (int axis = 0; axis < 2; ++axis) residual[axis] -= cell.factors()[axis] * residual[cell.cell];
    }
    std::fill(residual.begin() + LocalCells::absent, residual.begin() + cells.first(), 0.0);
    for (const int n : patches_.solved()) residual[n] = 0;
  }

  void find_source() {
    for (int n = 0; n < cells.size(); ++n) source[n] = n < 2 || cells[n].touched ? taken[n] + residual_[n] : 0;
  }

  /// What rounding leaves of the flow, its uniform part included, as a square in the norm of M.
  double rounding(double h) const {
    const double uniform = (square(h * flow[0]) + square(h * flow[1])) * cells.size();
    return square(1e-13) * (product(flow, flow, cells.first()) + uniform) * cells.fluid().diagonal();
  }

  /// Likewise the size of the reaction; or less, where it mostly cancels the other forces, as in a heavy body.
  double impulse(const LocalVector& others) const {
    constexpr double least = 1e-4;
    const auto of = [&](const LocalVector& a, const LocalVector& b) { return product(a, b, cells.first()); };
    const double own = of(source, source);
    const double net = own + 2 * of(source, others) + of(others, others);
    return std::clamp(net, least * own, own) / cells.fluid().diagonal();
  }

  /// Returns how much of the last direction is in the new one, and the step along that.
  std::array<double, 2> descend(const Threads& threads, bool has_last) {
    next_.taken = residual_;
    relax(threads, next_.flow, next_.taken, false, next_.residual);
    const double kept = has_last ? product(last_.flow, next_.residual) / last_.stiffness : 0;
    if (has_last) {
      add(next_.flow, kept, last_.flow);
      add(next_.taken, kept, last_.taken);
      add(next_.residual, kept, last_.residual);
    }
    next_.stiffness = -product(next_.flow, next_.residual);
    const double step = product(next_.flow, residual_) / next_.stiffness;
    add(flow, step, next_.flow);
    add(taken, step, next_.taken);
    add(residual_, step, next_.residual);
    std::swap(next_, last_);
    next_.flow.resize(cells.size());
    return {kept, step};
  }

  PatchFactors patches_;
  std::array<bool, 2> solved_{};
  bool given_ = true;
  LocalVector residual_, change_;
  Direction next_, last_;
};

}  // namespace vfsi::detail

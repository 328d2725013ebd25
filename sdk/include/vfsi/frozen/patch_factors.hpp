// The sparse Cholesky factors of the whole problem within the patches, with all else kept as it is. Its unknowns are
// the free cells there, the levels of the held pieces, and the rates that are released.
#pragma once

#include <algorithm>
#include <array>
#include <vector>
#include <vfsi/frozen/local_rows.hpp>
#include <vfsi/frozen/sparse_cholesky.hpp>

namespace vfsi::detail {

class PatchFactors {
 public:
  void factorise(const Simulation& simulation, const GatheredTerms& terms, LocalCells& cells, const HeldCells& held,
                 const LocalRows& rows) {
    const Grid grid = simulation.grid();
    held_ = &held;
    number_unknowns(grid, terms, cells);
    squares_.clear();
    weights_.clear();
    add_fluid(cells, grid.h);
    solved_.clear();
    for (int n = 0; n < cells.size(); ++n) {
      if (unknown_[n] >= 0 || held.of(n) != nullptr) solved_.push_back(n);
    }
    rows_.clear();
    for (int n = 0; n < rows.size(); ++n) {
      for (const auto [index, factor] : rows.entries(n)) add(index, factor);
      if (!squares_.open().empty()) rows_.push_back(n);
      rows[n].weight == 0 ? squares_.drop() : close(rows[n].weight);
    }
    if (count_ > 0 && !factors_.factorise(simulation, count_, squares_, weights_)) {
      throw Error("the stages' terms leave some motion with no inertia; use more cells for a thin or very light body");
    }
  }

  bool is_empty() const { return count_ == 0; }
  /// The entries of a local vector that the unknowns move, and the rows that have any of them.
  const std::vector<int>& solved() const { return solved_; }
  const std::vector<int>& rows() const { return rows_; }

  /// The change of a local vector that takes up these forces on the unknowns.
  void solve(const Threads& threads, const LocalVector& forces, LocalVector& change) {
    change.assign(forces.size(), 0.0);
    if (count_ == 0) return;
    values_.assign(count_, 0.0);
    for (const int n : solved_) for_each_unknown(n, [&](int u, double factor) { values_[u] += factor * forces[n]; });
    factors_.solve(threads, values_);
    for (const int n : solved_) for_each_unknown(n, [&](int u, double factor) { change[n] += factor * values_[u]; });
  }

 private:
  using Held = HeldCells::Held;

  /// Sums over the faces and cells within a body, which only its rates move.
  struct Interior {
    std::array<std::array<double, 3>, 2> moments{};  // of the levers of each component's faces
    double cells = 0;
  };

  template <class Visit>
  void for_each_unknown(int index, Visit visit) const {
    if (unknown_[index] >= 0) return visit(unknown_[index], 1.0);
    const Held* held = held_->of(index);
    if (held == nullptr) return;
    visit(first_piece_ + held->piece, 1.0);
    const std::array factors = held->factors();
    for (int c = 0; c < 3; ++c) {
      if (const int rate = unknown_[LocalCells::rate(held->body, c)]; rate >= 0) visit(rate, factors[c]);
    }
  }

  void number_unknowns(const Grid& grid, const GatheredTerms& terms, const LocalCells& cells) {
    unknown_.assign(cells.size(), -1);
    count_ = 0;
    int last = LocalCells::absent;
    for (int n = cells.first(); n < cells.size(); ++n) {
      if (cells[n].inner && held_->of(n) == nullptr) unknown_[last = n] = count_++;
    }
    // With no side at all the level of psi is open, so one cell must stay as it is.
    if (grid.periodic(0) && grid.periodic(1) && count_ > 0 && count_ + held_->all().size() == grid.box.cells()) {
      unknown_[last] = -1;
      --count_;
    }
    first_piece_ = count_;
    count_ += held_->pieces();
    for (int body = 0; body < static_cast<int>(terms.released.size()); ++body) {
      for (int c = 0; c < 3; ++c) unknown_[LocalCells::rate(body, c)] = terms.released[body][c] ? count_++ : -1;
    }
    for (const int rod : terms.released_rods) {
      for (int n = cells.rod_rate(rod, 0); n < cells.rod_rate(rod + 1, 0); ++n) unknown_[n] = count_++;
    }
    interiors_.assign(terms.released.size(), {});
  }

  void add(int index, double factor) {
    for_each_unknown(index, [&](int u, double share) { squares_.add(u, share * factor); });
  }
  void close(double weight) {
    if (squares_.open().empty()) return;
    squares_.close();
    weights_.push_back(weight);
  }

  /// M as a sum of squares: of the velocity on each face, and of the vorticity in each cell.
  void add_fluid(const LocalCells& cells, double h) {
    const FluidMatrix fluid = cells.fluid();
    for (const LocalCells::Stencil& stencil : cells.stencils()) {
      const Held* held = held_->of(stencil.centre);
      const auto is_within = [&](int k) {
        const Held* other = held != nullptr ? held_->of(stencil.around[k]) : nullptr;
        return other != nullptr && other->piece == held->piece &&
               std::abs(other->i - held->i) + std::abs(other->j - held->j) == 1;
      };
      for (int k = 0; k < 2; ++k) {
        if (is_within(k)) {
          const double lever = k == 0 ? held->arm.x + 0.5 * h : -(held->arm.y + 0.5 * h);
          std::array<double, 3>& moments = interiors_[held->body].moments[1 - k];
          moments = {moments[0] + 1, moments[1] + lever, moments[2] + lever * lever};
        } else if (stencil.around[k] != LocalCells::absent) {
          add(stencil.centre, 1);
          add(stencil.around[k], -1);
          close(fluid.mass);
        }
      }
      if (stencil.diagonal > 4) {
        add(stencil.centre, 1);
        close(2 * (stencil.diagonal - 4) * fluid.mass);
      }
      if (fluid.viscous == 0) continue;
      if (is_within(0) && is_within(1) && is_within(2) && is_within(3)) {
        interiors_[held->body].cells += 1;
        continue;
      }
      add(stencil.centre, stencil.diagonal);
      for (const int beside : stencil.around) add(beside, -1);
      close(fluid.viscous);
    }
    for (int body = 0; body < static_cast<int>(interiors_.size()); ++body) add_interior(body, fluid, h);
  }

  void add_interior(int body, const FluidMatrix& fluid, double h) {
    const Interior& interior = interiors_[body];
    double spin = fluid.viscous * square(2 * h * h) * interior.cells;
    for (int axis = 0; axis < 2; ++axis) {
      const auto [count, first, second] = interior.moments[axis];
      if (count == 0) continue;
      add(LocalCells::rate(body, axis), 1);
      add(LocalCells::rate(body, 2), first / count);
      close(fluid.mass * h * h * count);
      spin += fluid.mass * h * h * (second - first * first / count);
    }
    add(LocalCells::rate(body, 2), 1);
    close(spin);
  }

  const HeldCells* held_ = nullptr;
  std::vector<int> unknown_;  // of each entry of a local vector, or -1
  std::vector<int> solved_, rows_;
  int count_ = 0, first_piece_ = 0;
  std::vector<Interior> interiors_;
  SparseRows squares_;
  std::vector<double> weights_, values_;
  SparseCholesky factors_;
};

}  // namespace vfsi::detail

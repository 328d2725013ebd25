// Which rows of the field `density` hold anything but the fluid. The others need be neither cleared nor read.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>
#include <vfsi/simulation.hpp>

class UnevenRows {
 public:
  bool contains(int j) const { return rows_[j - box_.j0] != 0; }

  /// Gives all of the field the fluid's density, and notes the rows that these bodies are about to change.
  void clear_for(const vfsi::Simulation& simulation, const vfsi::ScalarField& rho,
                 const std::vector<vfsi::Body>& bodies) {
    const vfsi::Grid grid = simulation.grid();
    // The notes do not hold after a restart, or once the grid has moved.
    if (next_step_ != simulation.clock().step || box_ != grid.box) rows_.assign(grid.box.ny(), 1);
    next_step_ = simulation.dt() > 0 ? simulation.clock().step + 1 : -1;
    box_ = grid.box;
    simulation.for_each_row(box_, [&, fluid = simulation.fluid().density](int j) {
      if (std::exchange(rows_[j - box_.j0], 0) != 0) std::fill_n(&rho(box_.i0, j), box_.nx(), fluid);
    });
    for (const vfsi::Body& body : bodies) {
      for (int j = body.window().j0; j < body.window().j1; ++j) rows_[grid.inside(1, j) - box_.j0] = 1;
    }
  }

 private:
  std::vector<char> rows_;
  vfsi::Box box_;
  std::int64_t next_step_ = -1;
};

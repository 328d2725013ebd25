// An open side has the value of what enters wherever the flow comes in. Elsewhere nothing is conducted through it.
#pragma once

#include <string>
#include <vector>
#include <vfsi/numerics/sides.hpp>

#include "conditions.hpp"

class OpenSides {
 public:
  void start(const vfsi::Simulation& simulation, const std::string& field, const std::vector<Entering>& given) {
    const vfsi::Grid grid = simulation.grid();
    for (const Entering& item : given) {
      const vfsi::Edge edge = vfsi::edges(grid)[static_cast<int>(item.side)];
      const std::string side = std::string("the ") + edge.name() + " side";
      if (!is_open(edge.side)) throw vfsi::Error(side + " lets nothing in; make it an inflow in <domain>");
      if (std::exchange(formulas_[edge.number()], item.temperature))
        throw vfsi::Error(side + " has two conditions; keep one");
    }
    if (!grid.has_open_side()) return;
    values_ = {simulation.create_values(vfsi::entering_name(field), vfsi::AlongSides::size(grid)), grid};
    velocity_ = vfsi::VectorField(simulation.field("velocity").raw());
  }

  void update(const vfsi::Grid& grid, double ambient, double time) const {
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (!is_open(edge.side)) continue;
      const vfsi::Formula& formula = formulas_[edge.number()];
      const auto values = along(grid, edge, formula, time)[0];
      for (int n = edge.begin; n < edge.end; ++n) values_(edge, n) = formula ? values[n - edge.begin] : ambient;
    }
  }

  bool is_held(const vfsi::Edge& edge, int n) const {
    return is_open(edge.side) && velocity_ && inward_speed(edge, n, velocity_) > 0;
  }

  void set_ghosts(const vfsi::Grid& grid, const vfsi::ScalarField& T) const {
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      for (int n = edge.begin; is_open(edge.side) && n < edge.end; ++n) {
        if (is_held(edge, n)) edge.at(T, n, -1) = 2 * values_(edge, n) - edge.at(T, n, 0);
      }
    }
  }

 private:
  std::array<vfsi::Formula, 4> formulas_;
  vfsi::AlongSides values_;
  vfsi::VectorField velocity_;
};

// Two bodies, or a body and a wall, that are near enough to push.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>
#include <vfsi/numerics/neighbours.hpp>

#include "repulsion.hpp"

struct Touch {
  vfsi::Neighbours pair;
  std::optional<vfsi::Edge> wall;  // then both of the pair are the one body
  vfsi::Box cells;

  int sides() const { return wall ? 1 : 2; }
  const vfsi::Body& body(int side) const { return side == 0 ? pair.first : pair.second; }
  /// Names the two: a wall is -1 less the number of its side.
  std::pair<int, int> key() const {
    return {pair.first.index(), wall ? -1 - (2 * wall->axis + wall->which) : pair.second.index()};
  }
  /// A cell of the first body's window, in the window of one side's body.
  std::array<int, 2> cell(int side, const Push& push) const {
    return {push.i - side * pair.di, push.j - side * pair.dj};
  }

  /// Calls visit(first, second, i, j) on its cells, with the two level sets.
  template <class Visit>
  void for_each_cell(const vfsi::Grid& grid, const vfsi::PerBody<vfsi::ScalarField>& level_set, Visit visit) const {
    const auto over = [&, first = level_set[pair.first]](const auto& second) {
      for (int j = cells.j0; j < cells.j1; ++j) {
        for (int i = cells.i0; i < cells.i1; ++i) visit(first, second, i, j);
      }
    };
    if (!wall) return over(level_set[pair.second].shifted(pair.di, pair.dj));
    over([&, edge = *wall](int i, int j) { return edge.distance(grid, grid.position(i, j)); });
  }

  /// The least distance between the surfaces, as far as the level sets reach. It is negative where they overlap.
  double gap(const vfsi::Grid& grid, const vfsi::PerBody<vfsi::ScalarField>& level_set) const {
    double least = HUGE_VAL;
    for_each_cell(grid, level_set, [&](const auto& first, const auto& second, int i, int j) {
      const double a = first(i, j);
      const double b = second(i, j);
      if (std::abs(a - b) < 2 * grid.h || std::max(a, b) < 0) least = std::min(least, a + b);
    });
    return least;
  }
};

/// Lists them in a fixed order, if at least one side yields.
class TouchSearch {
 public:
  std::vector<Touch>& find(const vfsi::Grid& grid, const std::vector<vfsi::Body>& bodies,
                           const std::vector<bool>& yields, double width) {
    touches_.clear();
    for (const vfsi::Neighbours& pair : neighbours_.find(grid, bodies)) {
      if (!yields[pair.first.index()] && !yields[pair.second.index()]) continue;
      const vfsi::Box both = intersection(pair.first.window(), pair.second.window().shifted(pair.di, pair.dj));
      touches_.push_back({pair, std::nullopt, intersection(pair.overlap, both.grown(-1))});
    }
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (!is_wall(edge.side)) continue;
      const int depth = static_cast<int>(std::ceil(2 * width / grid.h)) + 1;
      for (const vfsi::Body& body : vfsi::Present(bodies)) {
        if (!yields[body.index()] || body->endless[edge.axis] != 0) continue;
        const vfsi::Box near = intersection(body.cells(grid, 1), edge.within(depth));
        if (!near.empty()) touches_.push_back({{body, body, 0, 0, near}, edge, near});
      }
    }
    return touches_;
  }

 private:
  vfsi::NeighbourSearch neighbours_;
  std::vector<Touch> touches_;
};

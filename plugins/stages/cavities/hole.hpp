// The hole in an elastic body that holds a point. The body's clamps and the walls may close a part of it.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/solid.hpp>

struct Hole {
  double volume;
  vfsi::Vec2 middle;  // a corner of the grid that lies well within it, and near its centroid
};

class HoleSearch {
 public:
  /// Empty if the point is in a solid, or the fluid around it is not closed in.
  std::optional<Hole> find(const vfsi::Simulation& simulation, const vfsi::Body& body,
                           const vfsi::PerBody<vfsi::ScalarField>& level_set, vfsi::Vec2 point) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField phi = with_clamps(simulation, body, level_set);
    const vfsi::Box box = phi.box().grown(-1);
    const vfsi::ScalarField seen = seen_.scalar(phi.box());
    seen.fill(0);
    const vfsi::Vec2 index = corner_grid(grid).index_of(point);
    Cell first{static_cast<int>(std::lround(index.x)), static_cast<int>(std::lround(index.y))};
    if (grid.axisymmetric()) first[1] = std::max(first[1], 0);  // the source is a ring
    if (!box.contains(first[0], first[1]) || corner_value(phi, first[0], first[1]) <= 0) return std::nullopt;

    cells_.clear();
    double area = 0;
    const auto take = [&](int i, int j) {
      if (std::exchange(seen(i, j), 1) != 0 || (grid.axisymmetric() && j < 0)) return;
      area += grid.metric().cell_depth(j) * (1 - vfsi::CutCell(phi, i, j, grid.h).share);
      if (phi(i, j) > 0) cells_.push_back({i, j});
    };
    for (int n = 0; n < 4; ++n) take(first[0] + n % 2, first[1] + n / 2);
    for (std::size_t n = 0; n < cells_.size(); ++n) {  // NOLINT(modernize-loop-convert): it grows
      const auto [i, j] = cells_[n];
      if (!box.grown(-1).contains(i, j)) return std::nullopt;
      for (int k = 0; k < 9; ++k) take(i + k % 3 - 1, j + k / 3 - 1);
    }

    const Cell middle = place_source(grid, phi, first);
    return Hole{area * grid.h * grid.h, corner_grid(grid).position(middle[0], middle[1])};
  }

 private:
  using Cell = std::array<int, 2>;

  /// From the centroid the fluid spreads most evenly. A ring must be wide: the inertia of the flow through a small one
  /// grows as the grid is refined. The source stays where it is for as long as that will do.
  Cell place_source(const vfsi::Grid& grid, const vfsi::ScalarField& phi, const Cell& last) const {
    vfsi::Vec2 sum;
    for (const auto [i, j] : cells_) sum += vfsi::Vec2{i - 0.5, j - 0.5};
    const auto count = static_cast<double>(cells_.size());
    const auto off_centre = [centroid = sum / count](const Cell& at) {
      return norm(vfsi::Vec2{at[0] - centroid.x, at[1] - centroid.y});
    };
    const auto room = [&](const Cell& at) {
      return std::min(corner_value(phi, at[0], at[1]) / grid.h, grid.axisymmetric() ? at[1] + 1.0 : 3.0);
    };
    const Cell best = std::ranges::max(cells_, {}, [&](const Cell& at) { return room(at) - 1e-4 * off_centre(at); });
    const bool will_do =
        room(last) > 0.8 * room(best) && off_centre(last) < off_centre(best) + 1 + 0.05 * std::sqrt(count);
    return will_do ? last : best;
  }

  vfsi::ScalarField with_clamps(const vfsi::Simulation& simulation, const vfsi::Body& body,
                                const vfsi::PerBody<vfsi::ScalarField>& level_set) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField phi = level_set_.scalar(body.window());
    vfsi::sweep(phi.box(), [=, own = level_set[body]](int i, int j) { phi(i, j) = own(i, j); });
    for (const int* clamp = body->clamped_to; *clamp >= 0; ++clamp) {
      const vfsi::ScalarField other = level_set[simulation.body(*clamp)];
      for_each_image(grid, phi.box(), other.box(), [&](const vfsi::Box& part, int di, int dj) {
        vfsi::sweep(part, [=](int i, int j) { phi(i, j) = std::min(phi(i, j), other(i + di, j + dj)); });
      });
    }
    for (const vfsi::Edge& edge : edges(grid)) {
      if (!edge.is_solid()) continue;
      vfsi::sweep(intersection(phi.box(), edge.within(4)),
                  [=](int i, int j) { phi(i, j) = std::min(phi(i, j), edge.distance(grid, grid.position(i, j))); });
    }
    return phi;
  }

  vfsi::Buffer level_set_, seen_;
  std::vector<Cell> cells_;
};

// The four sides of the grid, each addressed in the same way.
#pragma once

#include <array>
#include <span>
#include <vector>
#include <vfsi/simulation.hpp>

namespace vfsi {

inline constexpr std::array side_names{"left", "right", "bottom", "top"};

struct Edge {
  int axis, which;  // the axis normal to it, and 0 or 1 for its low or high side
  Side side;
  int begin, end;  // of the cells along it
  int outermost;   // the number of the cells beside it, along the normal

  const char* name() const { return side_names[2 * axis + which]; }
  int inward() const { return which == 0 ? 1 : -1; }

  /// Cell n along the side and `depth` cells in: 0 is beside it, and -1 the first ghost.
  std::array<int, 2> cell(int n, int depth) const {
    const int m = outermost + inward() * depth;
    return {axis == 0 ? m : n, axis == 0 ? n : m};
  }
  double& at(const ScalarField& field, int n, int depth) const {
    const auto [i, j] = cell(n, depth);
    return field(i, j);
  }
  /// All cells that are less than `depth` in, ghosts and images too.
  Box within(int depth) const {
    constexpr int far = 1 << 29;
    Box box{-far, -far, far, far};
    (which == 0 ? box.end(axis) : box.begin(axis)) = which == 0 ? outermost + depth : outermost + 1 - depth;
    return box;
  }
  /// The point on the side itself.
  Vec2 position(const Grid& grid, int n) const {
    const auto [i, j] = cell(n, 0);
    Vec2 point = grid.position(i, j);
    point[axis] -= 0.5 * grid.h * inward();
    return point;
  }
  /// Negative beyond the side.
  double distance(const Grid& grid, Vec2 point) const { return inward() * (point - position(grid, begin))[axis]; }
};

/// In the order of side_names.
inline std::array<Edge, 4> edges(const Grid& grid) {
  const auto edge = [&](int axis, int which) {
    const int outermost = which == 0 ? grid.box.begin(axis) : grid.box.end(axis) - 1;
    return Edge{axis, which, grid.side(axis, which), grid.box.begin(1 - axis), grid.box.end(1 - axis), outermost};
  };
  return {edge(0, 0), edge(0, 1), edge(1, 0), edge(1, 1)};
}

/// A formula of x, y and t along a side, or zeros if it is empty. The values last until this thread's next call.
inline std::span<const double> along(const Simulation& simulation, const Edge& edge, const Formula& formula) {
  thread_local std::vector<double> x;
  thread_local std::vector<double> y;
  thread_local std::vector<double> values;
  const int count = edge.end - edge.begin;
  values.assign(count, 0.0);
  if (!formula) return values;
  x.resize(count);
  y.resize(count);
  const Grid grid = simulation.grid();
  for (int n = 0; n < count; ++n) {
    const Vec2 point = edge.position(grid, edge.begin + n);
    x[n] = point.x;
    y[n] = point.y;
  }
  formula.evaluate(count, {values.data()}, x.data(), y.data(), simulation.time());
  return values;
}

inline std::span<const double> wall_speeds(const Simulation& simulation, const Edge& edge) {
  return along(simulation, edge, simulation.grid().wall_speed(edge.axis, edge.which));
}

}  // namespace vfsi

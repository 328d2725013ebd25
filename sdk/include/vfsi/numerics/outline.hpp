// The curves on which a level set is zero.
#pragma once

#include <array>
#include <map>
#include <set>
#include <vector>
#include <vfsi/field.hpp>

namespace vfsi {
namespace detail {

/// The line from cell (i, j) to the next along an axis, as {j, i, axis}.
using GridLine = std::array<int, 3>;

/// For each edge by which the outline enters a square of four cells, the edge by which it leaves.
inline std::map<GridLine, GridLine> link_edges(const ScalarField& phi, const Box& box) {
  std::map<GridLine, GridLine> links;
  for (int j = box.j0; j + 1 < box.j1; ++j) {
    for (int i = box.i0; i + 1 < box.i1; ++i) {
      // Anticlockwise, with edge k from corner k to corner k + 1.
      const std::array corners{phi(i, j), phi(i + 1, j), phi(i + 1, j + 1), phi(i, j + 1)};
      const auto inside = [&](int k) { return corners[k % 4] < 0; };
      if (inside(0) == inside(1) && inside(1) == inside(2) && inside(2) == inside(3)) continue;
      const std::array<GridLine, 4> edges{{{j, i, 0}, {j, i + 1, 1}, {j + 1, i, 0}, {j, i, 1}}};
      // At a saddle, the sign in the middle says which way to turn.
      const int turn = corners[0] + corners[1] + corners[2] + corners[3] < 0 ? 1 : 3;
      for (int k = 0; k < 4; ++k) {
        if (!inside(k) || inside(k + 1)) continue;
        int exit = k + turn;
        while (inside(exit) || !inside(exit + 1)) exit += turn;
        links[edges[k]] = edges[exit % 4];
      }
    }
  }
  return links;
}

inline Vec2 crossing(const ScalarField& phi, const GridLine& edge) {
  const auto [j, i, axis] = edge;
  Vec2 point{1.0 * i, 1.0 * j};
  point[axis] += phi(i, j) / (phi(i, j) - phi(i + 1 - axis, j + axis));
  return point;
}

}  // namespace detail

/// Points in fractions of a cell, with the inside on the left. A closed curve ends with its first point.
using Curve = std::vector<Vec2>;

/// By marching squares, between the centres of the cells of `box`.
inline std::vector<Curve> trace_outline(const ScalarField& level_set, const Box& box) {
  using detail::crossing;
  using detail::GridLine;
  std::map<GridLine, GridLine> links = detail::link_edges(level_set, box);
  std::vector<Curve> curves;
  const auto follow = [&](GridLine edge) {
    Curve& curve = curves.emplace_back(1, crossing(level_set, edge));
    while (auto link = links.extract(edge)) {
      edge = link.mapped();
      curve.push_back(crossing(level_set, edge));
    }
  };

  // Curves that come in over the side of the box must be followed from there.
  std::set<GridLine> open_ends;
  for (const auto& link : links) open_ends.insert(link.first);
  for (const auto& link : links) open_ends.erase(link.second);
  for (const GridLine& edge : open_ends) follow(edge);
  while (!links.empty()) follow(links.begin()->first);
  return curves;
}

}  // namespace vfsi

#include "outline.hpp"

#include <array>
#include <map>
#include <set>

namespace {

/// The line from cell (i, j) to the next along an axis, as {j, i, axis}.
using Edge = std::array<int, 3>;

/// For each edge by which the outline enters a square of four cells, the edge by which it leaves.
std::map<Edge, Edge> link_edges(const vfsi::ScalarField& phi, const vfsi::Box& box) {
  std::map<Edge, Edge> links;
  for (int j = box.j0; j + 1 < box.j1; ++j) {
    for (int i = box.i0; i + 1 < box.i1; ++i) {
      // Anticlockwise, with edge k from corner k to corner k + 1.
      const std::array corners{phi(i, j), phi(i + 1, j), phi(i + 1, j + 1), phi(i, j + 1)};
      const auto inside = [&](int k) { return corners[k % 4] < 0; };
      if (inside(0) == inside(1) && inside(1) == inside(2) && inside(2) == inside(3)) continue;
      const std::array<Edge, 4> edges{{{j, i, 0}, {j, i + 1, 1}, {j + 1, i, 0}, {j, i, 1}}};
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

vfsi::Vec2 crossing(const vfsi::ScalarField& phi, const Edge& edge) {
  const auto [j, i, axis] = edge;
  vfsi::Vec2 point{1.0 * i, 1.0 * j};
  point[axis] += phi(i, j) / (phi(i, j) - phi(i + 1 - axis, j + axis));
  return point;
}

}  // namespace

std::vector<Curve> trace_outline(const vfsi::ScalarField& level_set, const vfsi::Box& box) {
  std::map<Edge, Edge> links = link_edges(level_set, box);
  std::vector<Curve> curves;
  const auto follow = [&](Edge edge) {
    Curve& curve = curves.emplace_back(1, crossing(level_set, edge));
    while (auto link = links.extract(edge)) {
      edge = link.mapped();
      curve.push_back(crossing(level_set, edge));
    }
  };

  // Curves that come in over the side of the box must be followed from there.
  std::set<Edge> open_ends;
  for (const auto& link : links) open_ends.insert(link.first);
  for (const auto& link : links) open_ends.erase(link.second);
  for (const Edge& edge : open_ends) follow(edge);
  while (!links.empty()) follow(links.begin()->first);
  return curves;
}

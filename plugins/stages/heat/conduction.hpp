// The diffusivity on the faces between cells, where bodies change it.
#pragma once

#include <algorithm>
#include <vector>
#include <vfsi/numerics/windows.hpp>

#include "conditions.hpp"

/// Face (i, j) of each axis leads from that cell to the next. Conductors act in series with what else lies across a
/// face, and an insulator leaves open the share that it does not cover.
inline vfsi::VectorField find_diffusivities(const vfsi::Simulation& simulation, double fluid,
                                            const std::vector<Conducting>& conducting,
                                            const std::vector<Insulated>& insulated,
                                            const vfsi::PerBody<vfsi::ScalarField>& level_set, vfsi::Buffer& buffer) {
  const vfsi::Grid grid = simulation.grid();
  const vfsi::VectorField alpha = buffer.vector(grid.box.grown(1));
  alpha.fill({fluid, fluid});
  const auto cover = [&](const vfsi::Body& body, auto blend) {
    if (!body.present()) return;
    for_each_image(grid, body.cells(grid, VFSI_WINDOW_MARGIN), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      simulation.for_each_cell(part, [=, phi = level_set[body], h = grid.h](int i, int j) {
        const auto solid = [&](int I, int J) {
          return std::min(std::max(0.5 - 0.5 * (phi(i, j) + phi(I, J)) / h, 0.0), 1.0);
        };
        const vfsi::Vec2 was = alpha(i + di, j + dj);
        alpha.set(i + di, j + dj, {blend(was.x, solid(i + 1, j)), blend(was.y, solid(i, j + 1))});
      });
    });
  };
  for (const Conducting& item : conducting) {
    cover(simulation.body(item.body), [own = item.diffusivity](double was, double solid) {
      return solid == 1 ? own : was * own / (solid == 1 ? 1 : solid * was + (1 - solid) * own);
    });
  }
  for (const Insulated& item : insulated)
    cover(simulation.body(item.body), [](double was, double solid) { return was * (1 - solid); });

  for (const vfsi::Edge& edge : vfsi::edges(grid)) {
    const int source = edge.side == vfsi::Side::periodic ? grid.box.count(edge.axis) - 1 : 0;
    for (int n = edge.begin; edge.which == 0 && n < edge.end; ++n)
      edge.at(alpha[edge.axis], n, -1) = edge.at(alpha[edge.axis], n, source);
  }
  return alpha;
}

/// h^2 div(alpha grad T)
inline double conduction(const vfsi::VectorField& alpha, const vfsi::ScalarField& T, int i, int j) {
  const auto flux = [&](double share, int I, int J) { return share * (T(I, J) - T(i, j)); };
  return (flux(alpha.x(i, j), i + 1, j) + flux(alpha.x(i - 1, j), i - 1, j)) +
         (flux(alpha.y(i, j), i, j + 1) + flux(alpha.y(i, j - 1), i, j - 1));
}

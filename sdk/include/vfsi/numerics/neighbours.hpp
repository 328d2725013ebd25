// Pairs of bodies whose windows overlap, across periodic seams too, without trying every pair.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>
#include <vfsi/numerics/windows.hpp>

namespace vfsi {

struct Neighbours {
  Body first, second;  // in the order of their indices
  int di, dj;          // cell (i, j) of the second's window is (i + di, j + dj) in the first's
  Box overlap;         // in the first's cells
};

class NeighbourSearch {
 public:
  /// Of those that are present, in a fixed order. The list lasts until the next call.
  const std::vector<Neighbours>& find(const Grid& grid, const std::vector<Body>& bodies) {
    // Sweep along x over each image of each window that reaches into the grid.
    images_.clear();
    for (const Body& body : Present(bodies)) {
      const Box box = body.cells(grid);
      for_each_image(grid, {box.i0, grid.box.j0, box.i1, grid.box.j0 + 1},
                     grid.periodic(0) ? grid.box : Box{box.i0, grid.box.j0, box.i1, grid.box.j1},
                     [&](const Box& /*part*/, int di, int /*dj*/) {
                       images_.push_back({body, box.shifted(di, 0), di});
                     });
    }
    std::sort(images_.begin(), images_.end(), [](const Image& a, const Image& b) {
      return std::tuple(a.box.i0, a.body.index()) < std::tuple(b.box.i0, b.body.index());
    });

    pairs_.clear();
    for (auto a = images_.begin(); a != images_.end(); ++a) {
      for (auto b = a + 1; b != images_.end() && b->box.i0 < a->box.i1; ++b) {
        const bool seen_a_period_on = grid.periodic(0) && b->box.i0 < grid.box.i0;
        if (seen_a_period_on || a->body.index() == b->body.index()) continue;
        if (a->body.index() < b->body.index()) {
          add(grid, *a, *b);
        } else {
          add(grid, *b, *a);
        }
      }
    }
    return pairs_;
  }

 private:
  struct Image {
    Body body;
    Box box;
    int di;
  };

  void add(const Grid& grid, const Image& first, const Image& second) {
    const int period = grid.periodic(1) ? grid.box.ny() : 0;
    int dj = 0;
    if (period > 0) dj = period * (static_cast<int>(std::floor(1.0 * (first.box.j0 - second.box.j1) / period)) + 1);
    do {
      const Box overlap = intersection(first.box, second.box.shifted(0, dj)).shifted(-first.di, 0);
      if (!overlap.empty()) pairs_.push_back({first.body, second.body, second.di - first.di, dj, overlap});
      dj += period;
    } while (period > 0 && second.box.j0 + dj < first.box.j1);
  }

  std::vector<Image> images_;
  std::vector<Neighbours> pairs_;
};

}  // namespace vfsi

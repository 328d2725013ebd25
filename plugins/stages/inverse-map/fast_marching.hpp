// |grad phi| = 1 by second-order fast marching, away from a shell of cells where phi is known.
#pragma once

#include <algorithm>
#include <span>
#include <vector>
#include <vfsi/field.hpp>

#include "band.hpp"

class FastMarching {
 public:
  /// Distances are in cells. `phi` comes with the shell's values, and elsewhere with the bound on each side: positive
  /// outside and negative inside. Cells that are nearer than that are given their distance.
  void march(const vfsi::ScalarField& phi, std::span<const Cell> shell) {
    phi_ = phi;
    inner_ = phi.box().grown(-2);
    settled_ = settled_buffer_.scalar(phi.box());
    settled_.fill(0);
    for (const Cell cell : shell) settled_(cell.i, cell.j) = 1;
    for (const Cell cell : shell) offer_around(cell);

    while (!queue_.empty()) {
      std::pop_heap(queue_.begin(), queue_.end());
      const Offer nearest = queue_.back();
      queue_.pop_back();
      const Cell cell = nearest.cell;
      if (settled_(cell.i, cell.j) != 0 || nearest.distance != std::abs(phi_(cell.i, cell.j))) continue;
      settled_(cell.i, cell.j) = 1;
      offer_around(cell);
    }
  }

 private:
  struct Offer {
    double distance;
    Cell cell;
    bool operator<(const Offer& other) const { return distance > other.distance; }
  };

  void offer_around(Cell cell) {
    offer({cell.i - 1, cell.j});
    offer({cell.i + 1, cell.j});
    offer({cell.i, cell.j - 1});
    offer({cell.i, cell.j + 1});
  }

  void offer(Cell cell) {
    if (!inner_.contains(cell.i, cell.j) || settled_(cell.i, cell.j) != 0) return;
    const double sign = phi_(cell.i, cell.j) > 0 ? 1 : -1;

    // The one-sided difference (3 d - 4 near + far) / 2 is 3/2 (d - base). Where the far cell is of no use it is
    // taken equal to the near one, so that the result has no jumps that would break a symmetry.
    const auto base = [&](int di, int dj) {
      if (settled_(cell.i + di, cell.j + dj) == 0) return HUGE_VAL;
      const double near = sign * phi_(cell.i + di, cell.j + dj);
      const bool has_far = settled_(cell.i + 2 * di, cell.j + 2 * dj) != 0;
      const double far = has_far ? sign * phi_(cell.i + 2 * di, cell.j + 2 * dj) : near;
      return near + std::max(near - far, 0.0) * (1.0 / 3);
    };
    const double x = std::min(base(-1, 0), base(1, 0));
    const double y = std::min(base(0, -1), base(0, 1));
    constexpr double step = 2.0 / 3;
    const double distance =
        std::abs(x - y) < step ? 0.5 * (x + y + std::sqrt(2 * step * step - (x - y) * (x - y))) : std::min(x, y) + step;
    if (!(distance > 0 && distance < sign * phi_(cell.i, cell.j))) return;
    phi_(cell.i, cell.j) = sign * distance;
    queue_.push_back({distance, cell});
    std::push_heap(queue_.begin(), queue_.end());
  }

  vfsi::ScalarField phi_, settled_;
  vfsi::Box inner_;
  vfsi::Buffer settled_buffer_;
  std::vector<Offer> queue_;
};

// |grad phi| = 1 by second-order fast marching, away from a shell of cells where phi is known.
//
// The front is sorted into thin buckets rather than by a heap. Cells of one bucket are settled together, so the result
// does not depend on their order, and they are so nearly level that ignoring each other costs under 1e-3 of a cell.
#pragma once

#include <algorithm>
#include <span>
#include <vector>
#include <vfsi/field.hpp>
#include <vfsi/threads.hpp>

#include "band.hpp"

class FastMarching {
 public:
  /// Gives `phi` the bound(i, j) on each side: positive outside and negative inside.
  template <class Bound>
  void prepare(const vfsi::Threads& threads, const vfsi::ScalarField& phi, double h, Bound bound) {
    phi_ = phi;
    h_ = h;
    inner_ = phi.box().grown(-2);
    settled_ = settled_buffer_.scalar(phi.box());
    threads.for_each_cell(phi.box(), [=, settled = settled_](int i, int j) {
      const double value = bound(i, j);
      phi(i, j) = value;
      settled(i, j) = value > 0 ? unsettled : -unsettled;
    });
  }

  /// `phi` now also has the shell's values. Cells that are nearer than their bound, at most `farthest`, get their
  /// distance.
  void march(std::span<const Cell> shell, double farthest) {
    const auto count = static_cast<std::size_t>(farthest / h_ * buckets_per_cell) + 2;
    if (buckets_.size() < count) buckets_.resize(count);

    next_bucket_ = 0;
    settle(shell);
    while (next_bucket_ < count) {
      std::vector<Cell>& bucket = buckets_[next_bucket_++];
      std::erase_if(bucket, [&](Cell cell) { return is_settled(cell); });
      settle(bucket);
      bucket.clear();
    }
  }

 private:
  static constexpr double unsettled = 1e6;
  // Not a round number, so that the distances from a surface along the grid do not fall between two buckets.
  static constexpr double buckets_per_cell = 31.4159;

  bool is_settled(Cell cell) const { return std::abs(settled_(cell.i, cell.j)) < unsettled; }

  void settle(std::span<const Cell> cells) {
    for (const auto [i, j] : cells) settled_(i, j) = phi_(i, j) / h_;
    // Listing the neighbours first keeps hard-to-guess branches out of the arithmetic.
    offers_.resize(std::max(offers_.size(), 4 * cells.size() + 1));
    std::size_t count = 0;
    for (const auto [i, j] : cells) {
      if (!inner_.contains(i, j)) continue;
      for (const Cell cell : {Cell{i - 1, j}, Cell{i + 1, j}, Cell{i, j - 1}, Cell{i, j + 1}}) {
        offers_[count] = cell;
        count += is_settled(cell) ? 0 : 1;
      }
    }
    distances_.resize(offers_.size());
    for (std::size_t n = 0; n < count; ++n) distances_[n] = distance_of(offers_[n]);
    for (std::size_t n = 0; n < count; ++n) offer(offers_[n], distances_[n]);
  }

  /// In cells, from the settled neighbours.
  [[gnu::flatten]] double distance_of(Cell cell) const {
    if (!inner_.contains(cell.i, cell.j)) return 0;
    const double sign = std::copysign(1.0, settled_(cell.i, cell.j));

    // The one-sided difference (3 d - 4 near + far) / 2 is 3/2 (d - base). Where the far cell is of no use it is
    // taken equal to the near one, so that the result has no jumps that would break a symmetry.
    const auto base = [&](int di, int dj) {
      const double near = sign * settled_(cell.i + di, cell.j + dj);
      const double far = sign * settled_(cell.i + 2 * di, cell.j + 2 * dj);
      return near + std::max(near - far, 0.0) * (1.0 / 3);
    };
    const double x = std::min(base(-1, 0), base(1, 0));
    const double y = std::min(base(0, -1), base(0, 1));
    constexpr double step = 2.0 / 3;
    const double apart = std::min(std::abs(x - y), step);
    return std::min(x, y) + 0.5 * (apart + std::sqrt(2 * step * step - apart * apart));
  }

  void offer(Cell cell, double distance) {
    double& known = phi_(cell.i, cell.j);
    if (!(distance > 0 && h_ * distance < std::abs(known))) return;
    known = std::copysign(h_ * distance, known);
    buckets_[std::max(static_cast<std::size_t>(distance * buckets_per_cell), next_bucket_)].push_back(cell);
  }

  vfsi::ScalarField phi_;
  vfsi::ScalarField settled_;  // phi in cells where it is final, and +-unsettled elsewhere
  double h_ = 0;
  vfsi::Box inner_;
  vfsi::Buffer settled_buffer_;
  std::vector<std::vector<Cell>> buckets_;
  std::size_t next_bucket_ = 0;
  std::vector<Cell> offers_;
  std::vector<double> distances_;
};

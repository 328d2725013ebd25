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
  /// Distances are in cells. bound(i, j) is the farthest that is wanted: positive outside and negative inside.
  template <class Bound>
  void begin(const vfsi::Box& box, Bound bound) {
    inner_ = box.grown(-2);
    distances_ = buffer_.scalar(box);
    vfsi::sweep(box, [bound, distances = distances_](int i, int j) { distances(i, j) = unsettled * bound(i, j); });
    shell_.clear();
  }

  void seed(Cell cell, double distance) {
    distances_(cell.i, cell.j) = distance;
    shell_.push_back(cell);
  }

  /// No bound is larger than `farthest`.
  void march(double farthest) {
    const auto count = static_cast<std::size_t>(farthest * buckets_per_cell) + 2;
    if (buckets_.size() < count) buckets_.resize(count);

    next_bucket_ = 0;
    try_around(shell_);
    while (next_bucket_ < count) {
      std::vector<Cell>& bucket = buckets_[next_bucket_++];
      std::size_t kept = 0;
      for (const Cell cell : bucket) {
        const bool fresh = !is_settled(cell);
        distances_(cell.i, cell.j) *= fresh ? 1 / unsettled : 1;
        bucket[kept] = cell;
        kept += fresh ? 1 : 0;
      }
      try_around({bucket.data(), kept});
      bucket.clear();
    }
  }

  /// The function distance(i, j).
  auto result() const {
    return [distances = distances_](int i, int j) {
      return distances(i, j) * (std::abs(distances(i, j)) < limit ? 1 : 1 / unsettled);
    };
  }

 private:
  // A distance that may yet fall is kept times this power of 2, which loses no bit and puts it beyond the limit.
  static constexpr double unsettled = 0x1p40;
  static constexpr double limit = 0x1p20;
  // Not a round number, so that the distances from a surface along the grid do not fall between two buckets.
  static constexpr double buckets_per_cell = 31.4159;

  bool is_settled(Cell cell) const { return std::abs(distances_(cell.i, cell.j)) < limit; }

  /// In three passes, which keeps hard-to-guess branches out of the arithmetic.
  [[gnu::flatten]] void try_around(std::span<const Cell> cells) {
    if (trials_.size() <= 4 * cells.size()) trials_.resize(8 * cells.size() + 1);
    std::size_t count = 0;
    for (const auto [i, j] : cells) {
      if (!inner_.contains(i, j)) continue;
      for (const Cell cell : {Cell{i - 1, j}, Cell{i + 1, j}, Cell{i, j - 1}, Cell{i, j + 1}}) {
        trials_[count].cell = cell;
        count += is_settled(cell) ? 0 : 1;
      }
    }
    const std::span trials(trials_.data(), count);
    for (Trial& trial : trials) trial.distance = distance_of(trial.cell);
    for (const auto [cell, distance] : trials) {
      double& known = distances_(cell.i, cell.j);
      if (!(unsettled * distance >= limit && unsettled * distance < std::abs(known))) continue;
      known = std::copysign(unsettled * distance, known);
      buckets_[std::max(static_cast<std::size_t>(distance * buckets_per_cell), next_bucket_)].push_back(cell);
    }
  }

  /// From the settled neighbours.
  double distance_of(Cell cell) const {
    if (!inner_.contains(cell.i, cell.j)) return 0;
    const double sign = std::copysign(1.0, distances_(cell.i, cell.j));

    // The one-sided difference (3 d - 4 near + far) / 2 is 3/2 (d - base). Where the far cell is of no use it is
    // taken equal to the near one, so that the result has no jumps that would break a symmetry.
    const auto base = [&](int di, int dj) {
      const double near = sign * distances_(cell.i + di, cell.j + dj);
      const double far = sign * distances_(cell.i + 2 * di, cell.j + 2 * dj);
      return near + std::max(near - far, 0.0) * (1.0 / 3);
    };
    const double x = std::min(base(-1, 0), base(1, 0));
    const double y = std::min(base(0, -1), base(0, 1));
    constexpr double step = 2.0 / 3;
    const double apart = std::min(std::abs(x - y), step);
    return std::min(x, y) + 0.5 * (apart + std::sqrt(2 * step * step - apart * apart));
  }

  struct Trial {
    Cell cell;
    double distance;
  };

  vfsi::ScalarField distances_;
  vfsi::Box inner_;
  vfsi::Buffer buffer_;
  std::vector<Cell> shell_;
  std::vector<std::vector<Cell>> buckets_;
  std::size_t next_bucket_ = 0;
  std::vector<Trial> trials_;
};

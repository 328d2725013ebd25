// Solves with a sparse matrix that is a sum of squares.
//
// Unknowns that no chain of rows links have nothing to do with each other, as those of bodies that lie apart. They are
// factorised in separate blocks, on any thread, and a block that has not changed keeps its factors.
#pragma once

#include <algorithm>
#include <deque>
#include <numeric>
#include <vfsi/simulation.hpp>

#include "multifrontal.hpp"

namespace poisson {

class SparseCholesky {
 public:
  /// False if the matrix is not positive definite. It may trade `matrix` for an earlier one.
  bool factorise(const vfsi::Simulation& simulation, SumOfSquares& matrix) {
    find_blocks(matrix);
    if (count_ == 1) {
      std::swap(blocks_[0].factors.next, matrix);
    } else {
      share_out(matrix);
    }
    simulation.parallel(count_, [&](int k) { blocks_[k].factors.factorise(simulation); });
    bool positive = true;
    for (int k = 0; k < count_; ++k) {
      const Multifrontal& factors = blocks_[k].factors;
      positive = positive && factors.is_positive();
      simulation.count_work("factorisations", factors.flops() > 0 ? 1 : 0);
      simulation.count_work("flops of factorisations", factors.flops());
    }
    return positive;
  }

  /// Takes the right-hand side, and gives the solution in its place.
  void solve(const vfsi::Threads& threads, std::span<double> values) {
    threads.parallel(count_, [&](int k) { blocks_[k].factors.solve(blocks_[k].unknowns, values); });
  }

 private:
  struct Block {
    std::vector<int> unknowns;
    Multifrontal factors;
  };

  void find_blocks(const SumOfSquares& matrix) {
    // Until the blocks are numbered, each unknown leads to an earlier one of its own.
    const int unknowns = static_cast<int>(matrix.sites.size());
    block_.resize(unknowns);
    std::iota(block_.begin(), block_.end(), 0);
    const auto root = [&](int n) {
      while (block_[n] != n) n = block_[n] = block_[block_[n]];
      return n;
    };
    for (int row = 0; row < matrix.rows.size(); ++row) {
      const std::span<const int> members = matrix.rows[row].indices;
      int lowest = root(members[0]);
      for (const int n : members.subspan(1)) {
        if (block_[n] == lowest) continue;
        const int other = root(n);
        block_[std::max(lowest, other)] = std::min(lowest, other);
        lowest = std::min(lowest, other);
      }
    }
    count_ = 0;
    place_.resize(unknowns);
    for (int n = 0; n < unknowns; ++n) {
      if (block_[n] == n) {
        if (count_ == static_cast<int>(blocks_.size())) blocks_.emplace_back();
        blocks_[count_].unknowns.clear();
      }
      block_[n] = block_[n] == n ? count_++ : block_[block_[n]];
      place_[n] = static_cast<int>(blocks_[block_[n]].unknowns.size());
      blocks_[block_[n]].unknowns.push_back(n);
    }
  }

  void share_out(const SumOfSquares& matrix) {
    for (int k = 0; k < count_; ++k) {
      SumOfSquares& own = blocks_[k].factors.next;
      own.clear();
      for (const int n : blocks_[k].unknowns) own.sites.push_back(matrix.sites[n]);
    }
    for (int k = 0; k < matrix.rows.size(); ++k) {
      const SparseRows::Row row = matrix.rows[k];
      SumOfSquares& own = blocks_[block_[row.indices[0]]].factors.next;
      own.rows.reserve(row.size());
      for (int n = 0; n < row.size(); ++n) own.rows.append(place_[row.indices[n]], row.factors[n]);
      own.rows.close();
      own.weights.push_back(matrix.weights[k]);
    }
  }

  std::vector<int> block_, place_;  // of each unknown, and its number there
  std::deque<Block> blocks_;        // of which only the first `count_` are in use
  int count_ = 0;
};

}  // namespace poisson

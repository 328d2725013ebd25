// Solves with a sparse matrix that is a sum of squares, sum weight row row^T.
//
// Unknowns that no chain of rows links have nothing to do with each other, as those of bodies that lie apart. They are
// factorised in separate blocks, each within the cache and on any thread.
#pragma once

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <deque>
#include <numeric>
#include <span>
#include <vector>
#include <vfsi/frozen/sparse_rows.hpp>
#include <vfsi/threads.hpp>

namespace vfsi::detail {

class SparseCholesky {
 public:
  /// False if the matrix is not positive definite.
  bool factorise(const Threads& threads, int unknowns, const SparseRows& rows, std::span<const double> weights) {
    list_uses(unknowns, rows, weights);
    find_blocks(unknowns, rows);
    threads.parallel(static_cast<int>(blocks_.size()), [&](int k) {
      thread_local Columns columns;
      multiply_out(blocks_[k], rows, columns);
      blocks_[k].decompose(columns);
    });
    return std::ranges::all_of(blocks_, &Block::is_positive);
  }

  /// Takes the right-hand side, and gives the solution in its place.
  void solve(const Threads& threads, std::span<double> values) {
    threads.parallel(static_cast<int>(blocks_.size()), [&](int k) { blocks_[k].solve(values); });
  }

 private:
  /// Smaller groups of unknowns share a block.
  static constexpr std::size_t least_block = 1000;

  /// Of a lower triangle.
  struct Columns {
    std::vector<int> starts, indices;
    std::vector<double> values;
  };

  /// By approximate minimum degree. Unless Eigen is told that the matrix is symmetric, it adds the transpose first.
  struct Ordering {
    template <class Matrix, class Permutation>
    void operator()(const Matrix& matrix, Permutation& order) const {
      Eigen::AMDOrdering<int>()(matrix.template selfadjointView<Eigen::Lower>(), order);
    }
  };

  struct Block {
    std::span<const int> unknowns;
    Eigen::SparseMatrix<double> matrix;
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower, Ordering> factors;
    Eigen::VectorXd pivots, work;

    /// Earlier work is kept only for the very same matrix or pattern, so a resumed run finds the same bits.
    void decompose(const Columns& next) {
      const auto size = std::ssize(unknowns);
      const bool same_pattern = matrix.cols() == size &&
                                std::equal(next.starts.begin(), next.starts.end(), matrix.outerIndexPtr()) &&
                                std::equal(next.indices.begin(), next.indices.end(), matrix.innerIndexPtr());
      if (same_pattern && std::equal(next.values.begin(), next.values.end(), matrix.valuePtr())) return;
      matrix.resize(size, size);
      matrix.resizeNonZeros(std::ssize(next.values));
      std::ranges::copy(next.starts, matrix.outerIndexPtr());
      std::ranges::copy(next.indices, matrix.innerIndexPtr());
      std::ranges::copy(next.values, matrix.valuePtr());
      if (!same_pattern) factors.analyzePattern(matrix);
      factors.factorize(matrix);
      pivots = factors.vectorD();
      work.resize(size);
    }
    bool is_positive() const { return factors.info() == Eigen::Success && pivots.minCoeff() > 0; }

    /// Eigen's own solve() would allocate.
    void solve(std::span<double> values) {
      const auto& order = factors.permutationP().indices();
      for (int n = 0; n < work.size(); ++n) work[order[n]] = values[unknowns[n]];
      factors.matrixL().solveInPlace(work);
      work.array() /= pivots.array();
      factors.matrixU().solveInPlace(work);
      for (int n = 0; n < work.size(); ++n) values[unknowns[n]] = work[order[n]];
    }
  };

  void list_uses(int unknowns, const SparseRows& rows, std::span<const double> weights) {
    starts_.assign(unknowns + 2, 0);
    for (int row = 0; row < rows.size(); ++row) {
      for (const auto& entry : rows[row]) ++starts_[entry.index + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    uses_.resize(starts_.back());
    for (int row = 0; row < rows.size(); ++row) {
      for (const auto [index, factor] : rows[row]) uses_[starts_[index + 1]++] = {row, factor * weights[row]};
    }
  }

  /// Numbers the groups of linked unknowns in `group_`, and returns how many there are.
  int find_groups(int unknowns, const SparseRows& rows) {
    // Until they are numbered, each leads to an earlier unknown of its group.
    group_.resize(unknowns);
    std::iota(group_.begin(), group_.end(), 0);
    const auto root = [&](int n) {
      while (group_[n] != n) n = group_[n] = group_[group_[n]];
      return n;
    };
    for (int row = 0; row < rows.size(); ++row) {
      int lowest = rows[row].empty() ? 0 : root(rows[row][0].index);
      for (const auto& entry : rows[row]) {
        const int other = root(entry.index);
        group_[std::max(lowest, other)] = std::min(lowest, other);
        lowest = std::min(lowest, other);
      }
    }
    int groups = 0;
    for (int n = 0; n < unknowns; ++n) group_[n] = group_[n] == n ? groups++ : group_[group_[n]];
    return groups;
  }

  void find_blocks(int unknowns, const SparseRows& rows) {
    group_ends_.assign(find_groups(unknowns, rows) + 1, 0);
    for (const int group : group_) ++group_ends_[group + 1];
    std::partial_sum(group_ends_.begin(), group_ends_.end(), group_ends_.begin());
    by_group_.resize(unknowns);
    for (int n = 0; n < unknowns; ++n) by_group_[group_ends_[group_[n]]++] = n;

    std::size_t count = 0;
    std::size_t begin = 0;
    place_.resize(unknowns);
    for (const std::size_t end : group_ends_) {
      if (end == begin || (end - begin < least_block && end < by_group_.size())) continue;
      Block& block = ++count > blocks_.size() ? blocks_.emplace_back() : blocks_[count - 1];
      block.unknowns = std::span(by_group_).subspan(begin, end - begin);
      for (int n = 0; n < std::ssize(block.unknowns); ++n) place_[block.unknowns[n]] = n;
      begin = end;
    }
    blocks_.resize(count);
  }

  void multiply_out(const Block& block, const SparseRows& rows, Columns& columns) const {
    thread_local std::vector<double> sums;
    thread_local std::vector<int> seen;
    thread_local std::vector<int> found;
    const int size = static_cast<int>(block.unknowns.size());
    sums.assign(size, 0.0);
    seen.assign(size, -1);
    found.resize(size + 1);
    columns.starts.assign(1, 0);
    columns.indices.clear();
    columns.values.clear();
    for (int column = 0; column < size; ++column) {
      int count = 0;
      for (int use = starts_[block.unknowns[column]]; use < starts_[block.unknowns[column] + 1]; ++use) {
        for (const auto [index, factor] : rows[uses_[use].index]) {
          const int place = found[count] = place_[index];
          sums[place] += factor * uses_[use].factor;
          count += std::exchange(seen[place], column) != column ? 1 : 0;
        }
      }
      for (const int place : std::span(found).first(count)) {
        const double value = std::exchange(sums[place], 0);
        if (place < column) continue;
        columns.indices.push_back(place);
        columns.values.push_back(value);
      }
      columns.starts.push_back(static_cast<int>(columns.indices.size()));
    }
  }

  std::vector<int> starts_;
  std::vector<SparseRows::Entry> uses_;  // by unknown: the rows that have it, and its factor there times their weights
  std::vector<int> group_, group_ends_, by_group_;
  std::vector<int> place_;  // of each unknown within its block
  std::deque<Block> blocks_;
};

}  // namespace vfsi::detail

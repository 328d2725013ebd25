// Cholesky's factors of a sum of squares, sum weight row row^T, by the multifrontal method. Each row goes straight into
// the dense front of its first unknown, so the sparse matrix itself is never formed.
#pragma once

#include <deque>
#include <vfsi/field.hpp>
#include <vfsi/threads.hpp>

#include "dissection.hpp"

namespace poisson {

struct SumOfSquares {
  std::vector<Site> sites;  // of the unknowns
  SparseRows rows;          // none is empty
  std::vector<double> weights;

  void clear() {
    sites.clear();
    rows.clear();
    weights.clear();
  }
};

class Multifrontal {
 public:
  /// To be filled before each factorise().
  SumOfSquares next;

  /// Earlier work is kept only for the very same matrix or pattern, so a resumed run finds the same bits.
  void factorise(const vfsi::Threads& threads);
  bool is_positive() const { return positive_; }
  /// Of the last factorise(), and 0 if that kept the factors.
  double flops() const { return flops_; }
  /// The right-hand side is values[unknowns[n]], and gives way to the solution.
  void solve(std::span<const int> unknowns, std::span<double> values);

 private:
  struct Shape {
    int border_begin, border_end;  // in `borders_`: the later unknowns of its front, in order
    std::size_t panel;             // in `factor_`
    int depth;
  };
  /// Of one thread.
  struct Workspace {
    std::vector<int> places, members;  // within the present front
    std::deque<vfsi::Buffer> complements;
    vfsi::Buffer column;
  };

  void analyse();
  void sort_rows();
  std::span<const int> border(int node) const;
  int size_of(int node) const;
  /// Returns the node's Schur complement, or null if a pivot is not positive.
  const double* eliminate(int node, std::array<const double*, 2> complements, int slot, Workspace& work);
  const double* eliminate_tree(int node, int slot, Workspace& work);

  SumOfSquares matrix_;
  Dissection tree_;
  std::vector<int> position_, node_at_;  // of each unknown in the order, and of each position
  std::vector<int> row_node_, row_starts_, rows_by_node_;
  std::vector<Shape> shapes_;
  std::vector<int> borders_, seen_;
  std::array<Workspace, 2> workspaces_;
  vfsi::Buffer factor_buffer_;
  double* factor_ = nullptr;
  std::vector<double> reciprocals_, x_;
  double flops_ = 0, flops_of_pattern_ = 0;
  bool positive_ = false;
};

}  // namespace poisson

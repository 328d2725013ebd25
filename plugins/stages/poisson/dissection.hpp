// Nested dissection of unknowns that lie on a grid. A straight cut parts them, those that rows link across it are
// eliminated last, and the two parts are cut again.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "sparse_rows.hpp"

namespace poisson {

/// Where an unknown lies, in cells. One that is `spread`, as a body's rate is, lies wherever its rows do.
struct Site {
  std::array<int, 2> at;
  bool spread;

  friend bool operator==(const Site&, const Site&) = default;
};

class Dissection {
 public:
  /// The unknowns order[first] to order[last - 1] are eliminated together, after those of the children.
  struct Node {
    int first, last;
    std::array<int, 2> children;  // or -1
  };

  std::vector<int> order;
  std::vector<Node> nodes;  // each after its children

  void dissect(std::span<const Site> sites, const SparseRows& rows);

 private:
  /// No row links it to one that lies beyond `high`.
  struct Item {
    int unknown;
    std::array<int, 2> low, high;
  };
  struct Cut {
    double cost;
    int axis, at;
  };

  void find_reach(std::span<const Site> sites, const SparseRows& rows);
  int split(int first, int last);
  Cut best_cut(std::span<const Item> items, int axis, int begin, int end);

  std::vector<Item> items_, spare_;
  std::vector<std::array<int, 2>> counts_;
};

}  // namespace poisson

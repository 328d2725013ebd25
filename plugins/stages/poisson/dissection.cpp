#include "dissection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace poisson {
namespace {

constexpr int far = std::numeric_limits<int>::max() / 4;
/// A dense factorisation of so few unknowns is quicker than a further cut.
constexpr int leaf_size = 40;

}  // namespace

void Dissection::dissect(std::span<const Site> sites, const SparseRows& rows) {
  find_reach(sites, rows);
  nodes.clear();
  spare_.resize(items_.size());
  split(0, static_cast<int>(items_.size()));
  order.resize(items_.size());
  std::ranges::transform(items_, order.begin(), &Item::unknown);
}

void Dissection::find_reach(std::span<const Site> sites, const SparseRows& rows) {
  items_.resize(sites.size());
  for (int n = 0; n < static_cast<int>(sites.size()); ++n)
    items_[n] = sites[n].spread ? Item{n, {far, far}, {-far, -far}} : Item{n, sites[n].at, sites[n].at};
  for (int row = 0; row < rows.size(); ++row) {
    const std::span<const int> members = rows[row].indices;
    std::array low{far, far};
    std::array high{-far, -far};
    bool any_spread = false;
    for (const int n : members) {
      any_spread = any_spread || sites[n].spread;
      for (int axis = 0; axis < 2 && !sites[n].spread; ++axis) {
        low[axis] = std::min(low[axis], sites[n].at[axis]);
        high[axis] = std::max(high[axis], sites[n].at[axis]);
      }
    }
    if (low[0] == far) low = high = sites[members[0]].at;
    for (const int n : members) {
      for (int axis = 0; axis < 2; ++axis) items_[n].high[axis] = std::max(items_[n].high[axis], high[axis]);
      for (int axis = 0; any_spread && sites[n].spread && axis < 2; ++axis)
        items_[n].low[axis] = std::min(items_[n].low[axis], low[axis]);
    }
  }
  for (Item& item : items_) {
    if (item.low[0] == far) item.low = item.high = sites[item.unknown].at;
  }
}

/// The cut that leaves the fewest unknowns between the parts, for their sizes.
Dissection::Cut Dissection::best_cut(std::span<const Item> items, int axis, int begin, int end) {
  counts_.assign(end - begin + 1, {});
  for (const Item& item : items) {
    ++counts_[item.low[axis] - begin][0];
    ++counts_[std::min(item.high[axis], end) - begin][1];
  }
  Cut best{HUGE_VAL, axis, 0};
  const auto all = static_cast<double>(items.size());
  double below = 0;
  double above = all;
  for (int at = begin + 1; at < end; ++at) {
    above -= counts_[at - 1 - begin][0];
    below += counts_[at - 1 - begin][1];
    const double between = all - below - above + 0.5;
    if (below * above > 0 && between / best.cost < below * above) best = {between / (below * above), axis, at};
  }
  return best;
}

int Dissection::split(int first, int last) {
  const std::span<Item> items = std::span(items_).subspan(first, last - first);
  Cut cut{HUGE_VAL, 0, 0};
  for (int axis = 0; last - first > leaf_size && axis < 2; ++axis) {
    int begin = far;
    int end = -far;
    for (const Item& item : items) {
      begin = std::min(begin, item.low[axis]);
      end = std::max(end, item.low[axis] + 1);
    }
    if (const Cut found = best_cut(items, axis, begin, end); found.cost < cut.cost) cut = found;
  }
  Node node{first, last, {-1, -1}};
  if (cut.cost < HUGE_VAL) {
    const auto part = [&](const Item& item) {
      return (item.high[cut.axis] < cut.at ? 0 : 2) - (item.low[cut.axis] >= cut.at ? 1 : 0);
    };
    std::array<int, 3> sizes{};
    for (const Item& item : items) ++sizes[part(item)];
    std::array<int, 3> next{first, first + sizes[0], first + sizes[0] + sizes[1]};
    node.first = next[2];
    for (const Item& item : items) spare_[next[part(item)]++] = item;
    std::copy(spare_.begin() + first, spare_.begin() + last, items.begin());
    node.children[0] = split(first, first + sizes[0]);
    node.children[1] = split(first + sizes[0], node.first);
  }
  nodes.push_back(node);
  return static_cast<int>(nodes.size()) - 1;
}

}  // namespace poisson

#include "multifrontal.hpp"

#include <numeric>
#include <utility>

#include "dense_front.hpp"

namespace poisson {

void Multifrontal::factorise(const vfsi::Threads& threads) {
  std::swap(matrix_, next);
  const bool same_pattern = !shapes_.empty() && matrix_.sites == next.sites && matrix_.rows.has_pattern_of(next.rows);
  flops_ = 0;
  if (same_pattern && matrix_.weights == next.weights && matrix_.rows.has_factors_of(next.rows)) return;
  if (!same_pattern) analyse();
  flops_ = flops_of_pattern_;

  const int root = static_cast<int>(tree_.nodes.size()) - 1;
  const std::array children = tree_.nodes[root].children;
  std::array<const double*, 2> complements{};
  positive_ = false;
  if (children[0] >= 0) {
    threads.parallel(2, [&](int k) { complements[k] = eliminate_tree(children[k], k, workspaces_[k]); });
    if (complements[0] == nullptr || complements[1] == nullptr) return;
  }
  positive_ = eliminate(root, complements, 0, workspaces_[0]) != nullptr;
}

std::span<const int> Multifrontal::border(int node) const {
  return {borders_.data() + shapes_[node].border_begin, borders_.data() + shapes_[node].border_end};
}

int Multifrontal::size_of(int node) const {
  return tree_.nodes[node].last - tree_.nodes[node].first + static_cast<int>(border(node).size());
}

void Multifrontal::sort_rows() {
  const SparseRows& rows = matrix_.rows;
  row_node_.resize(rows.size());
  row_starts_.assign(tree_.nodes.size() + 2, 0);
  for (int row = 0; row < rows.size(); ++row) {
    int first = position_[rows[row].indices[0]];
    for (const int n : rows[row].indices) first = std::min(first, position_[n]);
    ++row_starts_[(row_node_[row] = node_at_[first]) + 2];
  }
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
  rows_by_node_.resize(rows.size());
  for (int row = 0; row < rows.size(); ++row) rows_by_node_[row_starts_[row_node_[row] + 1]++] = row;
}

void Multifrontal::analyse() {
  tree_.dissect(matrix_.sites, matrix_.rows);
  const int count = static_cast<int>(matrix_.sites.size());
  const int nodes = static_cast<int>(tree_.nodes.size());
  position_.resize(count);
  node_at_.resize(count);
  for (int n = 0; n < count; ++n) position_[tree_.order[n]] = n;
  for (int node = 0; node < nodes; ++node)
    std::fill(node_at_.begin() + tree_.nodes[node].first, node_at_.begin() + tree_.nodes[node].last, node);
  sort_rows();

  shapes_.resize(nodes);
  seen_.assign(count, -1);
  int used = 0;
  std::size_t numbers = 0;
  flops_of_pattern_ = 0;
  for (int node = 0; node < nodes; ++node) {
    const Dissection::Node& own = tree_.nodes[node];
    if (static_cast<int>(borders_.size()) <= used + count) borders_.resize(2 * (used + count));
    const int begin = used;
    std::fill(seen_.begin() + own.first, seen_.begin() + own.last, node);
    const auto note = [&](int position) {
      borders_[used] = position;
      used += std::exchange(seen_[position], node) != node ? 1 : 0;
    };
    for (const int child : own.children) {
      if (child >= 0) std::ranges::for_each(border(child), note);
    }
    for (int k = row_starts_[node]; k < row_starts_[node + 1]; ++k) {
      for (const int n : matrix_.rows[rows_by_node_[k]].indices) note(position_[n]);
    }
    std::sort(borders_.begin() + begin, borders_.begin() + used);
    shapes_[node] = {begin, used, numbers, 0};
    numbers += static_cast<std::size_t>(Front::height_of(size_of(node))) * (own.last - own.first);
    flops_of_pattern_ += (std::pow(size_of(node), 3) - std::pow(used - begin, 3)) / 3;
  }
  for (int node = nodes - 1; node >= 0; --node) {
    for (const int child : tree_.nodes[node].children) {
      if (child >= 0) shapes_[child].depth = shapes_[node].depth + 1;
    }
  }
  factor_ = factor_buffer_.reserve(numbers);
  reciprocals_.resize(count);
  x_.resize(count);
  for (Workspace& work : workspaces_) work.places.resize(count);
}

const double* Multifrontal::eliminate_tree(int node, int slot, Workspace& work) {
  std::array<const double*, 2> complements{};
  for (int k = 0; k < 2; ++k) {
    const int child = tree_.nodes[node].children[k];
    if (child >= 0 && (complements[k] = eliminate_tree(child, k, work)) == nullptr) return nullptr;
  }
  return eliminate(node, complements, slot, work);
}

const double* Multifrontal::eliminate(int node, std::array<const double*, 2> complements, int slot, Workspace& work) {
  const Dissection::Node& own = tree_.nodes[node];
  const int pivots = own.last - own.first;
  const int size = size_of(node);
  const int height = Front::height_of(size);
  while (static_cast<int>(work.complements.size()) < 2 * shapes_[node].depth + 2) work.complements.emplace_back();
  double* rest = work.complements[2 * shapes_[node].depth + slot].reserve(height * (size - pivots + Front::width));
  const Front front(size, pivots, factor_ + shapes_[node].panel, rest);
  front.clear();
  std::iota(work.places.begin() + own.first, work.places.begin() + own.last, 0);
  for (int place = pivots; const int position : border(node)) work.places[position] = place++;
  work.members.resize(std::max<std::size_t>(work.members.size(), size));
  int* const members = work.members.data();

  for (int k = 0; k < 2 && own.children[k] >= 0; ++k) {
    const std::span<const int> theirs = border(own.children[k]);
    const int count = static_cast<int>(theirs.size());
    const int their_size = size_of(own.children[k]);
    for (int n = 0; n < count; ++n) members[n] = work.places[theirs[n]];
    for (int c = 0; c < count; ++c) {
      const double* from = complements[k] + c * Front::height_of(their_size) + (their_size - count);
      double* to = front.column(members[c]);
      for (int n = c; n < count; ++n) to[members[n]] += from[n];
    }
  }

  constexpr int longest_sparse = 9;
  double* const dense = work.column.reserve(height);
  for (int k = row_starts_[node]; k < row_starts_[node + 1]; ++k) {
    const SparseRows::Row row = matrix_.rows[rows_by_node_[k]];
    const double weight = matrix_.weights[rows_by_node_[k]];
    for (int n = 0; n < row.size(); ++n) members[n] = work.places[position_[row.indices[n]]];
    if (row.size() <= longest_sparse) {
      for (int a = 0; a < row.size(); ++a) {
        for (int b = 0; b <= a; ++b) {
          front.column(std::min(members[a], members[b]))[std::max(members[a], members[b])] +=
              weight * row.factors[a] * row.factors[b];
        }
      }
      continue;
    }
    const int end = *std::max_element(members, members + row.size()) + 1;
    for (int n = 0; n < row.size(); ++n) dense[members[n]] = row.factors[n];
    for (int n = 0; n < row.size(); ++n) front.add(members[n], weight * row.factors[n], dense, end);
    for (int n = 0; n < row.size(); ++n) dense[members[n]] = 0;
  }
  return front.eliminate(reciprocals_.data() + own.first) ? rest : nullptr;
}

void Multifrontal::solve(std::span<const int> unknowns, std::span<double> values) {
  thread_local vfsi::Buffer buffer;
  const auto on_front = [&](int node, bool down) {
    const Dissection::Node& own = tree_.nodes[node];
    const int pivots = own.last - own.first;
    if (pivots == 0) return;
    const std::span<const int> later = border(node);
    const Front front(size_of(node), pivots, factor_ + shapes_[node].panel, nullptr);
    double* x = buffer.reserve(Front::height_of(front.size()));
    std::fill_n(x + Front::height_of(front.size()) - 8, 8, 0.0);
    std::copy_n(&x_[own.first], pivots, x);
    for (std::size_t n = 0; n < later.size(); ++n) x[pivots + n] = x_[later[n]];
    down ? front.substitute_down(&reciprocals_[own.first], x) : front.substitute_up(&reciprocals_[own.first], x);
    std::copy_n(x, pivots, &x_[own.first]);
    for (std::size_t n = 0; down && n < later.size(); ++n) x_[later[n]] = x[pivots + n];
  };
  const int nodes = static_cast<int>(tree_.nodes.size());
  for (std::size_t n = 0; n < unknowns.size(); ++n) x_[position_[n]] = values[unknowns[n]];
  for (int node = 0; node < nodes; ++node) on_front(node, true);
  for (int node = nodes - 1; node >= 0; --node) on_front(node, false);
  for (std::size_t n = 0; n < unknowns.size(); ++n) values[unknowns[n]] = x_[position_[n]];
}

}  // namespace poisson

// A film that does not resist stretching, such as the surface of a drop, has no material points to keep. The flow would
// crowd its nodes together, so they are spread evenly along it again.
#pragma once

#include <algorithm>
#include <vector>

#include "elasticity.hpp"

class Respacing {
 public:
  /// After the state's arrival.
  void apply(const RodState& state, const Elasticity& elasticity) {
    const vfsi::Rod& rod = state.rod;
    if (rod->stretch_stiffness == nullptr || elasticity.stretching.steepest() > 0 || !is_uneven(rod)) return;
    const double spacing = rod.length() / rod.segments();
    nodes_.clear();
    double passed = 0;
    for (int k = 0; k < rod.segments(); ++k) {
      const double length = norm(rod.segment(k));
      const auto next = [&] { return spacing * static_cast<double>(nodes_.size()) - passed; };
      while (std::ssize(nodes_) < rod.segments() && next() < length)
        nodes_.push_back(between(state, k, next() / length));
      passed += length;
    }
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      rod.set_position(node, nodes_[node].position);
      for (int axis = 0; axis < 2; ++axis) rod->rate[2 * node + axis] = nodes_[node].velocity[axis];
      state.nodes[node].travel = nodes_[node].travel;
      state.nodes[node].change = nodes_[node].change;
    }
    Elasticity::adopt_shape(state);
  }

 private:
  struct Node {
    Vec2 position, velocity, travel, change;
  };

  static bool is_uneven(const vfsi::Rod& rod) {
    constexpr double most_ratio = 1.3;
    double shortest = HUGE_VAL;
    double longest = 0;
    for (int k = 0; k < rod.segments(); ++k) {
      shortest = std::min(shortest, norm(rod.segment(k)));
      longest = std::max(longest, norm(rod.segment(k)));
    }
    return longest > most_ratio * shortest;
  }

  /// By the cubic through the four nearest nodes, in the length along the chords.
  static Node between(const RodState& state, int k, double share) {
    const vfsi::Rod& rod = state.rod;
    const int first = rod.has_ends() ? std::clamp(k - 1, 0, std::max(rod.nodes() - 4, 0)) : k - 1;
    const int count = std::min(rod.nodes(), 4);
    std::array<double, 4> places{};
    for (int n = 1; n < count; ++n) places[n] = places[n - 1] + norm(rod.segment(first + n - 1));
    const double place = places[k - first] + share * norm(rod.segment(k));
    Node sum;
    for (int n = 0; n < count; ++n) {
      double weight = 1;
      for (int m = 0; m < count; ++m) weight *= m == n ? 1 : (place - places[m]) / (places[n] - places[m]);
      const NodeMemory& kept = state.nodes[rod.own(first + n)];
      sum = {sum.position + weight * rod.position(first + n), sum.velocity + weight * rod.velocity(first + n),
             sum.travel + weight * kept.travel, sum.change + weight * kept.change};
    }
    return sum;
  }

  std::vector<Node> nodes_;
};

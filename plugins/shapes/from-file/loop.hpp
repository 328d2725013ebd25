// A closed polygon that answers questions in logarithmic time, by a strip tree: each node is a run of edges, all of
// which lie within some radius of the chord across that run.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>
#include <vector>
#include <vfsi/geometry.hpp>

class Loop {
  using Vec2 = vfsi::Vec2;

 public:
  /// Edge k runs from point k to the next, and the last one back to the first.
  explicit Loop(std::vector<Vec2> points) : points_(std::move(points)), radii_(points_.size()) {
    points_.push_back(points_.front());
    measure(whole());
  }

  /// Replaces `nearest` if the loop is nearer to the point than its size. It is negative on the left of the edges.
  void approach(Vec2 point, double& nearest) const { approach(whole(), point, nearest); }

  /// Two edges that cross or touch, other than neighbours at their common corner.
  std::optional<std::pair<int, int>> crossing() const {
    for (int edge = 0; edge < whole().end; ++edge) {
      if (const std::optional<int> other = later_crossing(whole(), edge)) return std::pair(edge, *other);
    }
    return std::nullopt;
  }

 private:
  struct Run {
    int begin, end;
    int middle() const { return (begin + end) / 2; }
    bool is_edge() const { return end - begin == 1; }
    Run first_half() const { return {begin, middle()}; }
    Run second_half() const { return {middle(), end}; }
  };

  Run whole() const { return {0, static_cast<int>(radii_.size())}; }
  /// No two runs of several edges have the same middle.
  double radius(Run run) const { return run.is_edge() ? 0 : radii_[run.middle()]; }

  /// The share of the chord at which it comes nearest to the point.
  double foot(Run run, Vec2 point) const {
    const Vec2 chord = points_[run.end] - points_[run.begin];
    const double length2 = dot(chord, chord);
    return length2 > 0 ? std::clamp(dot(point - points_[run.begin], chord) / length2, 0.0, 1.0) : 0;
  }
  double to_chord(Run run, Vec2 point) const {
    return norm(point - points_[run.begin] - foot(run, point) * (points_[run.end] - points_[run.begin]));
  }
  /// Positive on the left.
  double side(Run run, Vec2 point) const {
    return cross(points_[run.end] - points_[run.begin], point - points_[run.begin]);
  }

  void measure(Run run) {
    if (run.is_edge()) return;
    double& most = radii_[run.middle()];
    for (int k = run.begin; k < run.end; ++k) most = std::max(most, to_chord(run, points_[k]) * (1 + 1e-9));
    measure(run.first_half());
    measure(run.second_half());
  }

  void approach(Run run, Vec2 point, double& nearest) const {
    if (run.is_edge()) {
      const double distance = to_chord(run, point);
      if (distance < std::abs(nearest)) nearest = is_left(run, point) ? -distance : distance;
      return;
    }
    const auto bounded = [&](Run half) { return std::pair(to_chord(half, point) - radius(half), half); };
    auto near = bounded(run.first_half());
    auto far = bounded(run.second_half());
    if (far.first < near.first) std::swap(near, far);
    if (near.first < std::abs(nearest)) approach(near.second, point, nearest);
    if (far.first < std::abs(nearest)) approach(far.second, point, nearest);
  }

  /// Of the loop, given its nearest edge. At a corner, the sum of the two edges' directions decides.
  bool is_left(Run edge, Vec2 point) const {
    const double share = foot(edge, point);
    if (0 < share && share < 1) return side(edge, point) > 0;
    const int count = whole().end;
    const int corner = (share == 0 ? edge.begin : edge.end) % count;
    const Vec2 in = points_[corner] - points_[(corner + count - 1) % count];
    const Vec2 out = points_[corner + 1] - points_[corner];
    return cross(norm(out) * in + norm(in) * out, point - points_[corner]) > 0;
  }

  double between_chords(Run a, Run b) const {
    const auto straddles = [&](Run line, Run other) {
      return side(line, points_[other.begin]) * side(line, points_[other.end]) < 0;
    };
    // Chords of one straight line straddle each other by rounding alone, so their boxes must overlap too.
    const auto overlap = [&](int axis) {
      const auto [low, high] = std::minmax({points_[a.begin][axis], points_[a.end][axis]});
      const auto [least, most] = std::minmax({points_[b.begin][axis], points_[b.end][axis]});
      return low <= most && least <= high;
    };
    if (overlap(0) && overlap(1) && straddles(a, b) && straddles(b, a)) return 0;
    return std::min({to_chord(a, points_[b.begin]), to_chord(a, points_[b.end]), to_chord(b, points_[a.begin]),
                     to_chord(b, points_[a.end])});
  }

  std::optional<int> later_crossing(Run run, int edge) const {
    if (run.end <= edge + 2 || between_chords(run, {edge, edge + 1}) > radius(run)) return std::nullopt;
    if (run.is_edge()) return edge == 0 && run.end == whole().end ? std::nullopt : std::optional(run.begin);
    const std::optional<int> found = later_crossing(run.first_half(), edge);
    return found ? found : later_crossing(run.second_half(), edge);
  }

  std::vector<Vec2> points_;
  std::vector<double> radii_;
};

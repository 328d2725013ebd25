#include "gaps.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <vfsi/numerics/segments.hpp>
#include <vfsi/numerics/sides.hpp>

namespace {

/// Some points in a row, and the box around them.
struct Stretch {
  std::span<const Vec2> points;
  Vec2 middle, half;

  explicit Stretch(std::span<const Vec2> given) : points(given) {
    for (int axis = 0; axis < 2; ++axis) {
      const auto [low, high] = std::ranges::minmax(points, {}, [axis](Vec2 point) { return point[axis]; });
      middle[axis] = 0.5 * (low[axis] + high[axis]);
      half[axis] = 0.5 * (high[axis] - low[axis]);
    }
  }
  std::array<Stretch, 2> halves() const {
    return {Stretch(points.first(points.size() / 2 + 1)), Stretch(points.subspan(points.size() / 2))};
  }
};

class GapSearch {
 public:
  explicit GapSearch(const vfsi::Grid& grid) {
    for (int axis = 0; axis < 2; ++axis) period_[axis] = grid.periodic(axis) ? grid.length(axis) : 0;
  }

  /// No two of their points are nearer.
  double apart(const Stretch& a, const Stretch& b) const {
    const Vec2 way = b.middle + shift(a, b) - a.middle;
    return norm(Vec2{std::max(std::abs(way.x) - a.half.x - b.half.x, 0.0),
                     std::max(std::abs(way.y) - a.half.y - b.half.y, 0.0)});
  }

  /// Lowers `least` to their distance, by halving the longer one.
  void approach(const Stretch& a, const Stretch& b, double& least) const {
    if (apart(a, b) >= least) return;
    if (a.points.size() < b.points.size()) return approach(b, a, least);
    if (a.points.size() > 2) {
      std::array halves = a.halves();
      if (apart(halves[1], b) < apart(halves[0], b)) std::swap(halves[0], halves[1]);
      for (const Stretch& half : halves) approach(half, b, least);
      return;
    }
    const vfsi::Segment first{0, 0, a.points.front(), a.points.back()};
    const vfsi::Segment second{0, 0, b.points.front() + shift(a, b), b.points.back() + shift(a, b)};
    const auto from = [](Vec2 point, const vfsi::Segment& line) {
      return norm(point - (line.from == line.to ? line.from : line.at(line.nearest(point))));
    };
    least = first.crosses(second) ? 0
                                  : std::min({least, from(first.from, second), from(first.to, second),
                                              from(second.from, first), from(second.to, first)});
  }

 private:
  /// To the image of b that is nearest to a.
  Vec2 shift(const Stretch& a, const Stretch& b) const {
    Vec2 whole;
    for (int axis = 0; axis < 2; ++axis) {
      if (period_[axis] > 0) whole[axis] = period_[axis] * std::round((a.middle - b.middle)[axis] / period_[axis]);
    }
    return whole;
  }

  Vec2 period_;
};

bool holds(const vfsi::Simulation& simulation, SurfaceName a, SurfaceName b) {
  if (a.is_body() && b.is_rod()) std::swap(a, b);
  if (simulation.are_joined(a.number, b.number)) return true;
  if (a.is_body() && b.is_body()) return simulation.body(a.index()).is_clamped_to(simulation.body(b.index()));
  const auto is_held = [&](const vfsi_rod_end& end) { return end.body == b.index(); };
  return b.is_body() && std::ranges::any_of(simulation.rod(a.index())->ends, is_held);
}

}  // namespace

bool has_neighbour(const vfsi::Simulation& simulation, const std::vector<SurfaceName>& names, std::size_t n) {
  return std::ranges::any_of(names, [&](SurfaceName other) {
    return other.is_wall() || (other != names[n] && !holds(simulation, names[n], other));
  });
}

std::vector<double> least_gaps(const vfsi::Simulation& simulation, const std::vector<SurfaceName>& names,
                               const std::vector<std::vector<Curve>>& outlines) {
  const vfsi::Grid grid = simulation.grid();
  const GapSearch search(grid);
  std::vector<std::pair<std::size_t, Stretch>> all;
  for (std::size_t n = 0; n < outlines.size(); ++n) {
    for (const Curve& curve : outlines[n]) all.emplace_back(n, Stretch(curve));
  }
  std::vector<double> gaps(outlines.size(), HUGE_VAL);
  std::vector<std::pair<double, const Stretch*>> near;
  for (const auto& [owner, own] : all) {
    double& least = gaps[owner];
    for (const vfsi::Edge& edge : edges(grid)) {
      if (edge.is_solid()) least = std::clamp(edge.distance(grid, own.middle) - own.half[edge.axis], 0.0, least);
    }
    near.clear();
    double sure = least;  // some other is no farther
    for (const auto& [other_owner, other] : all) {
      const double apart = search.apart(own, other);
      if (apart >= sure || other_owner == owner || holds(simulation, names[owner], names[other_owner])) continue;
      near.emplace_back(apart, &other);
      sure = std::min(sure, apart + 2 * (norm(own.half) + norm(other.half)));
    }
    std::ranges::sort(near);
    for (const auto& [apart, other] : near) search.approach(own, *other, least);
  }
  std::ranges::replace(gaps, HUGE_VAL, std::numeric_limits<double>::quiet_NaN());
  return gaps;
}

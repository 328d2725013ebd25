#include "extrapolation.hpp"

#include <array>

using vfsi::Vec2;

namespace {

/// A fit is firm if its cells' second moments are at least this even. Beside a flat surface the ratio is about 0.25.
constexpr double least_roundness = 0.06;

/// The second moments of the known cells about their mean.
struct Spread {
  double xx = 0, xy = 0, yy = 0;

  /// The eigenvalues, the larger first.
  std::array<double, 2> extents() const {
    const double half_difference = norm(Vec2{0.5 * (xx - yy), xy});
    return {0.5 * (xx + yy) + half_difference, 0.5 * (xx + yy) - half_difference};
  }
  Vec2 widest_direction() const { return vfsi::Rotation(0.5 * std::atan2(2 * xy, xx - yy))({1, 0}); }
  Vec2 solve(Vec2 b) const { return Vec2{yy * b.x - xy * b.y, xx * b.y - xy * b.x} / (xx * yy - xy * xy); }
};

template <class Visit>
void for_each_adjacent(Cell cell, Visit visit) {
  for (int j = cell.j - 1; j <= cell.j + 1; ++j) {
    for (int i = cell.i - 1; i <= cell.i + 1; ++i) visit(i, j);
  }
}

}  // namespace

Shell Extrapolation::extend(const Band& band, std::span<const Plane> planes, int layers, double radius) {
  if (radius != radius_) list_strips(radius);
  band.repeat(band.layer);
  vfsi::Region front = find_rim(band);
  Shell shell{front};
  for (int number = 1; number <= layers; ++number) {
    front = find_layer(band, front, number);
    if (number == 1) shell[1] = front;
    band.one_by_one(front, [&](int i, int j) { fit(band, planes, number, {i, j}); });
    band.one_by_one(front, [&](int i, int j) { band.layer(i, j) = number; });
    band.repeat(band.layer);
    for (const Plane& plane : planes) band.repeat(plane.values, plane.slope);
  }
  return shell;
}

void Extrapolation::list_strips(double radius) {
  radius_ = radius;
  strips_.clear();
  for (int dj = -VFSI_WINDOW_MARGIN; dj <= VFSI_WINDOW_MARGIN; ++dj) {
    int done = -VFSI_WINDOW_MARGIN;
    for (const int di : {-VFSI_WINDOW_MARGIN, VFSI_WINDOW_MARGIN + 1 - lanes}) {
      Strip strip{di, dj, {}, {}};
      for (int n = 0; n < lanes; ++n) {
        const int squared = (di + n) * (di + n) + dj * dj;
        strip.x[n] = di + n;
        if (di + n >= done && squared > 0 && squared <= radius * radius) strip.weight[n] = 1.0 / squared;
      }
      if (strip.weight != Lanes{}) strips_.push_back(strip);
      done = di + lanes;
    }
  }
}

vfsi::Region Extrapolation::find_rim(const Band& band) {
  const vfsi::ScalarField layer = band.layer;
  const vfsi::Region solid =
      solid_.find(band.simulation, band.cells(), [layer](int i, int j) { return layer(i, j) == 0; });
  return rim_.pick(band, solid, [layer](int i, int j) {
    double around = 0;
    for_each_adjacent({i, j}, [&](int I, int J) { around += layer(I, J); });
    return (layer(i, j) == 0 ? around : 0) > 0;
  });
}

vfsi::Region Extrapolation::find_layer(const Band& band, const vfsi::Region& last, int number) {
  const vfsi::ScalarField layer = band.layer;
  // Along an endless axis the last layer also touches cells across the seam.
  const auto is_last = [=](int i, int j) { return layer(i, j) == number - 1; };
  const vfsi::Region touching = band.endless() ? repeats_.pick(band, band.cells().grown(1), is_last) : last;
  return layers_[number == 1 ? 0 : 1 + number % 2].pick_from_few(
      band, touching.grown(1).within(band.cells()), [layer](int i, int j) { return layer(i, j) == unknown; });
}

[[gnu::flatten]] void Extrapolation::fit(const Band& band, std::span<const Plane> planes, int number, Cell cell) const {
  // The sums of w f, w f x and w f y, where the weight w is 0 for unknown cells. There is no branch to mispredict.
  struct Weighted {
    double plain;
    Vec2 first;
  };
  const auto weighted = [&](auto value) {
    Lanes plain{};
    Lanes by_y{};
    Lanes by_x{};
    for (const Strip& strip : strips_) {
      const int i = cell.i + strip.di;
      const int j = cell.j + strip.dj;
#pragma omp simd
      for (int n = 0; n < lanes; ++n) {
        const double term = strip.weight[n] * value(strip, n, i + n, j);
        const double known = band.layer(i + n, j) < number ? term : 0;
        plain[n] += known;
        by_x[n] += known * strip.x[n];
        by_y[n] += known * strip.dj;
      }
    }
    const auto total = [](const Lanes& a) { return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7])); };
    return Weighted{total(plain), {total(by_x), total(by_y)}};
  };

  const Weighted by_one = weighted([](const Strip& /*strip*/, int /*n*/, int /*i*/, int /*j*/) { return 1.0; });
  const Weighted by_x = weighted([](const Strip& strip, int n, int /*i*/, int /*j*/) { return strip.x[n]; });
  const Weighted by_y = weighted([](const Strip& strip, int /*n*/, int /*i*/, int /*j*/) { return 1.0 * strip.dj; });
  const double share = 1 / by_one.plain;
  const Vec2 mean = share * by_one.first;
  const Spread spread{by_x.first.x - by_one.first.x * mean.x, by_x.first.y - by_one.first.x * mean.y,
                      by_y.first.y - by_one.first.y * mean.y};

  struct Sums {
    double level = 0;  // the weighted mean
    Vec2 trend;        // spread times the slope
  };
  const auto sums_of = [&](const Plane& plane) {
    const Weighted sums =
        weighted([f = plane.values](const Strip& /*strip*/, int /*n*/, int i, int j) { return f(i, j); });
    return Sums{share * sums.plain, sums.first - sums.plain * mean};
  };

  // In a tip that is a cell or two thick, the known cells say little of the slope across it. What they lack is made up
  // by a guess: for the map, that the material keeps its area and its right angles; for other fields, no slope.
  const auto [widest, narrowest] = spread.extents();
  const double lack = std::max(least_roundness * std::max(widest, 0.1) - narrowest, 0.0);
  const std::array map{sums_of(planes[0]), sums_of(planes[1])};
  std::array<Vec2, 2> guess{};
  if (lack > 0) {
    const Vec2 along = spread.widest_direction();
    const double h = band.grid.h;
    const Vec2 stretch = widest > 1e-9 ? Vec2{dot(map[0].trend, along), dot(map[1].trend, along)} / widest : h * along;
    const Vec2 across = h * h / std::max(dot(stretch, stretch), 0.01 * h * h) * perpendicular(stretch);
    for (int c = 0; c < 2; ++c) guess[c] = stretch[c] * along + across[c] * perpendicular(along);
  }

  const Spread firm{spread.xx + lack, spread.xy, spread.yy + lack};
  const Vec2 lean = firm.solve(mean);
  for (std::size_t c = 0; c < planes.size(); ++c) {
    const Sums sums = c < 2 ? map[c] : sums_of(planes[c]);
    planes[c].values(cell.i, cell.j) = sums.level - dot(lean, c < 2 ? sums.trend + lack * guess[c] : sums.trend);
  }
}

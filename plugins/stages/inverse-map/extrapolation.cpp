#include "extrapolation.hpp"

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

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
  /// A quick test that nothing is lacking.
  bool surely_round() const { return xx + yy > 0.2 && xx * yy - xy * xy > least_roundness * vfsi::square(xx + yy); }
  Vec2 widest_direction() const { return vfsi::Rotation(0.5 * std::atan2(2 * xy, xx - yy))({1, 0}); }
  Vec2 solve(Vec2 b) const { return Vec2{yy * b.x - xy * b.y, xx * b.y - xy * b.x} / (xx * yy - xy * xy); }
};

template <class Visit>
void for_each_adjacent(Cell cell, Visit visit) {
  for (int j = cell.j - 1; j <= cell.j + 1; ++j) {
    for (int i = cell.i - 1; i <= cell.i + 1; ++i) visit(i, j);
  }
}

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr int pack = hn::MaxLanes(tag);

double sum_of(hn::Vec<decltype(tag)> parts) { return hn::GetLane(hn::SumOfLanes(tag, parts)); }

}  // namespace

Shell Extrapolation::extend(const Band& band, std::span<const Plane> planes, int layers, double radius,
                            const vfsi::Field& fits) {
  use(radius, fits);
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
  for (const vfsi::ScalarField& part : fits_) {
    if (part) band.repeat(part);
  }
  return shell;
}

void Extrapolation::extend_again(const Band& band, std::span<const Plane> planes, int layers, double radius,
                                 const vfsi::Field& fits) {
  use(radius, fits);
  const vfsi::ScalarField layer = band.layer;
  const vfsi::Region outside =
      rim_.pick(band, band.cells(), [=](int i, int j) { return (layer(i, j) > 0 ? layer(i, j) : unknown) <= layers; });
  for (int number = 0; number <= layers; ++number) {
    band.one_by_one(outside, [&](int i, int j) {
      if (layer(i, j) == number) refit(band, planes, number, {i, j});
    });
    for (const Plane& plane : planes) band.repeat(plane.values, plane.slope);
  }
}

void Extrapolation::use(double radius, const vfsi::Field& fits) {
  if (radius != radius_) list_strips(radius);
  for (int c = 0; c < vfsi::Solid::fit_size; ++c) fits_[c] = fits[c];
}

/// The sum of w f (level + slope . r).
double Extrapolation::weighted(const Weights& w, const Plane& plane, Cell cell, double level, Vec2 slope) const {
  auto sum = hn::Zero(tag);
  for (std::size_t s = 0; s < strips_.size(); ++s) {
    const Strip& strip = strips_[s];
    const auto along_y = hn::Set(tag, level + slope.y * strip.y);
    for (int n = 0; n < lanes; n += pack) {
      const auto f = hn::LoadU(tag, &plane.values(cell.i + strip.di + n, cell.j + strip.dj));
      const auto factor = hn::MulAdd(hn::Set(tag, slope.x), hn::Load(tag, &strip.x[n]), along_y);
      sum = hn::MulAdd(hn::Load(tag, &w[s][n]) * f, factor, sum);
    }
  }
  return sum_of(sum);
}

[[gnu::flatten]] void Extrapolation::refit(const Band& band, std::span<const Plane> planes, int number,
                                           Cell cell) const {
  alignas(64) Weights w;
  for (std::size_t s = 0; s < strips_.size(); ++s) {
    const Strip& strip = strips_[s];
    for (int n = 0; n < lanes; n += pack) {
      const auto known = hn::LoadU(tag, &band.layer(cell.i + strip.di + n, cell.j + strip.dj)) < hn::Set(tag, number);
      hn::Store(hn::IfThenElseZero(known, hn::Load(tag, &strip.weight[n])), tag, &w[s][n]);
    }
  }
  const auto kept = [&](int part) { return fits_[part](cell.i, cell.j); };
  for (const Plane& plane : planes) {
    plane.values(cell.i, cell.j) =
        weighted(w, plane, cell, kept(vfsi::Solid::level), {kept(vfsi::Solid::slope_x), kept(vfsi::Solid::slope_y)});
  }
}

void Extrapolation::list_strips(double radius) {
  radius_ = radius;
  strips_.clear();
  for (int dj = -VFSI_WINDOW_MARGIN; dj <= VFSI_WINDOW_MARGIN; ++dj) {
    int done = -VFSI_WINDOW_MARGIN;
    for (const int di : {-VFSI_WINDOW_MARGIN, VFSI_WINDOW_MARGIN + 1 - lanes}) {
      Strip strip{{}, {}, 1.0 * dj, di, dj};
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
  // The weights w are 0 for unknown cells, so there is no branch to mispredict.
  alignas(64) Weights w;
  std::array<hn::Vec<decltype(tag)>, 6> moments;
  moments.fill(hn::Zero(tag));
  const std::span<const Strip> strips = strips_;
  for (std::size_t s = 0; s < strips.size(); ++s) {
    const Strip& strip = strips[s];
    for (int n = 0; n < lanes; n += pack) {
      const auto known = hn::LoadU(tag, &band.layer(cell.i + strip.di + n, cell.j + strip.dj)) < hn::Set(tag, number);
      const auto weight = hn::IfThenElseZero(known, hn::Load(tag, &strip.weight[n]));
      const auto x = hn::Load(tag, &strip.x[n]);
      const auto y = hn::Set(tag, strip.y);
      hn::Store(weight, tag, &w[s][n]);
      moments = {moments[0] + weight,
                 moments[1] + weight * x,
                 moments[2] + weight * y,
                 hn::MulAdd(weight * x, x, moments[3]),
                 hn::MulAdd(weight * x, y, moments[4]),
                 hn::MulAdd(weight * y, y, moments[5])};
    }
  }
  const double share = 1 / sum_of(moments[0]);
  const Vec2 first{sum_of(moments[1]), sum_of(moments[2])};
  const Vec2 mean = share * first;
  const Spread spread{sum_of(moments[3]) - first.x * mean.x, sum_of(moments[4]) - first.x * mean.y,
                      sum_of(moments[5]) - first.y * mean.y};

  const auto about_mean = [&](const Plane& plane, double level, Vec2 slope) {
    return weighted(w, plane, cell, level - dot(slope, mean), slope);
  };
  const bool is_map = static_cast<bool>(fits_[0]);

  // In a tip that is a cell or two thick, the known cells say little of the slope across it. What they lack is made up
  // by a guess: for the map, that the material keeps its area and its right angles; for other fields, no slope.
  double lack = 0;
  std::array<Vec2, 2> guess{};
  if (!spread.surely_round()) {
    const auto [widest, narrowest] = spread.extents();
    lack = std::max(least_roundness * std::max(widest, 0.1) - narrowest, 0.0);
    const Vec2 along = spread.widest_direction();
    const double h = band.grid.h;
    const Vec2 stretch = is_map && widest > 1e-9
                             ? Vec2{about_mean(planes[0], 0, along), about_mean(planes[1], 0, along)} / widest
                             : h * along;
    const Vec2 across = h * h / std::max(dot(stretch, stretch), 0.01 * h * h) * perpendicular(stretch);
    for (int c = 0; c < 2; ++c) guess[c] = stretch[c] * along + across[c] * perpendicular(along);
  }

  const Vec2 lean = Spread{spread.xx + lack, spread.xy, spread.yy + lack}.solve(mean);
  for (std::size_t c = 0; c < planes.size(); ++c) {
    planes[c].values(cell.i, cell.j) =
        about_mean(planes[c], share, -lean) - (is_map && c < 2 ? lack * dot(lean, guess[c]) : 0);
  }
  const std::array kept{share + dot(lean, mean), -lean.x, -lean.y, lack};
  for (std::size_t c = 0; is_map && c < kept.size(); ++c) fits_[c](cell.i, cell.j) = kept[c];
}

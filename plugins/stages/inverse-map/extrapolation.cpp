#include "extrapolation.hpp"

#include <array>

using vfsi::Vec2;

namespace {

constexpr int most_neighbours = (2 * VFSI_WINDOW_MARGIN + 1) * (2 * VFSI_WINDOW_MARGIN + 1);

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

void Extrapolation::extend(const Band& band, std::span<const Plane> planes, int layers, double radius) {
  if (radius != radius_) {
    radius_ = radius;
    neighbours_.clear();
    for (int dj = -VFSI_WINDOW_MARGIN; dj <= VFSI_WINDOW_MARGIN; ++dj) {
      for (int di = -VFSI_WINDOW_MARGIN; di <= VFSI_WINDOW_MARGIN; ++di) {
        const int squared = di * di + dj * dj;
        if (squared > 0 && squared <= radius * radius)
          neighbours_.push_back({di, dj, {1.0 * di, 1.0 * dj}, 1.0 / squared});
      }
    }
  }

  band.repeat(band.layer);
  find_rim(band);
  shell_ = front_;
  for (int number = 1; number <= layers; ++number) {
    next_layer(band, number);
    if (number == 1) shell_.insert(shell_.end(), front_.begin(), front_.end());
    const int count = static_cast<int>(front_.size());
    band.simulation.for_each_row({0, 0, static_cast<int>(neighbours_.size()), count},
                                 [&](int n) { fit(band, planes, number, front_[n]); });
    band.repeat(band.layer);
    for (const Plane& plane : planes) band.repeat(plane.values, plane.slope);
  }
}

void Extrapolation::find_rim(const Band& band) {
  const vfsi::Box box = band.cells();
  const vfsi::ScalarField layer = band.layer;
  thread_local vfsi::Buffer buffer;
  front_.clear();
  for (int j = box.j0; j < box.j1; ++j) {
    const vfsi::Box span = span_below(layer, 1, box, j);
    const vfsi::ScalarField exposed = buffer.scalar(span);
    vfsi::sweep(span, [=](int i, int row) {
      double around = 0;
      for_each_adjacent({i, row}, [&](int I, int J) { around += layer(I, J); });
      exposed(i, row) = layer(i, row) == 0 ? around : 0;
    });
    for (int i = span.i0; i < span.i1; ++i) {
      if (exposed(i, j) > 0) front_.push_back({i, j});
    }
  }
}

void Extrapolation::next_layer(const Band& band, int number) {
  const vfsi::Box box = band.cells();
  const auto on_grid = [&](int axis, int n) { return band.body->endless[axis] != 0 ? band.grid.inside(axis, n) : n; };
  next_.clear();
  for (const Cell cell : front_) {
    for_each_adjacent(cell, [&](int i, int j) {
      if (band.layer(i, j) != unknown) return;
      const Cell own{on_grid(0, i), on_grid(1, j)};
      if (!box.contains(own.i, own.j) || band.layer(own.i, own.j) != unknown) return;
      band.layer(own.i, own.j) = number;
      next_.push_back(own);
    });
  }
  std::swap(front_, next_);
}

void Extrapolation::fit(const Band& band, std::span<const Plane> planes, int number, Cell cell) const {
  // Sums over a fixed list, with a weight of 0 for unknown cells, have no branches to mispredict.
  std::array<double, most_neighbours> weights;
  const std::size_t count = neighbours_.size();
  double total = 0;
  Vec2 mean;
  Spread spread;
  for (std::size_t n = 0; n < count; ++n) {
    const Neighbour& at = neighbours_[n];
    const double weight = weights[n] = at.weight * (band.layer(cell.i + at.di, cell.j + at.dj) < number);
    total += weight;
    mean += weight * at.offset;
    spread.xx += weight * at.offset.x * at.offset.x;
    spread.xy += weight * at.offset.x * at.offset.y;
    spread.yy += weight * at.offset.y * at.offset.y;
  }
  mean = mean / total;
  spread = {spread.xx - total * mean.x * mean.x, spread.xy - total * mean.x * mean.y,
            spread.yy - total * mean.y * mean.y};

  struct Sums {
    double level = 0;  // the weighted mean
    Vec2 trend;        // spread times the slope
  };
  const auto sums_of = [&](const Plane& plane) {
    Sums sums;
    for (std::size_t n = 0; n < count; ++n) {
      const Neighbour& at = neighbours_[n];
      const double value = weights[n] * plane.values(cell.i + at.di, cell.j + at.dj);
      sums.level += value;
      sums.trend += value * at.offset;
    }
    return Sums{sums.level / total, sums.trend - sums.level * mean};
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

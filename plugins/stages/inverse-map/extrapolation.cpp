#include "extrapolation.hpp"

#include <array>

namespace {

constexpr int most_neighbours = (2 * VFSI_WINDOW_MARGIN + 1) * (2 * VFSI_WINDOW_MARGIN + 1);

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
        if (squared > 0 && squared <= radius * radius) neighbours_.push_back({di, dj, 1.0 / squared});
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
  std::array<const Neighbour*, most_neighbours> known;
  int count = 0;
  for (const Neighbour& neighbour : neighbours_) {
    known[count] = &neighbour;
    count += band.layer(cell.i + neighbour.di, cell.j + neighbour.dj) < number ? 1 : 0;
  }

  double total = 0;
  vfsi::Vec2 mean;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (int n = 0; n < count; ++n) {
    const auto [di, dj, weight] = *known[n];
    total += weight;
    mean += weight * vfsi::Vec2{1.0 * di, 1.0 * dj};
    xx += weight * di * di;
    xy += weight * di * dj;
    yy += weight * dj * dj;
  }
  mean = mean / total;
  xx -= total * mean.x * mean.x;
  xy -= total * mean.x * mean.y;
  yy -= total * mean.y * mean.y;

  // The plane's value here is sum weight (1 / total + lean . (offset - mean)) value. If the known cells lie in a
  // line, it is level across that line.
  const double determinant = xx * yy - xy * xy;
  const double trace = xx + yy;
  vfsi::Vec2 lean;
  if (determinant > 1e-9 * trace * trace) {
    lean = -vfsi::Vec2{yy * mean.x - xy * mean.y, xx * mean.y - xy * mean.x} / determinant;
  } else if (count > 1) {
    lean = -vfsi::Vec2{xx * mean.x + xy * mean.y, xy * mean.x + yy * mean.y} / (trace * trace);
  }
  const double level = 1 / total - dot(lean, mean);

  for (const Plane& plane : planes) {
    double value = 0;
    for (int n = 0; n < count; ++n) {
      const auto [di, dj, weight] = *known[n];
      value += weight * (level + lean.x * di + lean.y * dj) * plane.values(cell.i + di, cell.j + dj);
    }
    plane.values(cell.i, cell.j) = value;
  }
}

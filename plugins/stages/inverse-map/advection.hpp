// df/dt + v . grad f = 0 in and around a solid: fifth-order WENO in space, and SSP Runge-Kutta of third order in time.
#pragma once

#include <vector>
#include <vfsi/numerics/windows.hpp>

#include "band.hpp"

/// The slope at the third of five successive differences, whose first lies farthest upwind. Differences below about
/// 1e-3 count as smooth.
inline double weno5(double a, double b, double c, double d, double e) {
  using vfsi::square;
  constexpr double smooth = 1e-6;
  const double rough1 = square(smooth + 13.0 / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c));
  const double rough2 = square(smooth + 13.0 / 12 * square(b - 2 * c + d) + 0.25 * square(b - d));
  const double rough3 = square(smooth + 13.0 / 12 * square(c - 2 * d + e) + 0.25 * square(3 * c - 4 * d + e));
  // The weights 0.1 / rough1 and so on, over a common denominator.
  const double w1 = 0.1 * rough2 * rough3;
  const double w2 = 0.6 * rough1 * rough3;
  const double w3 = 0.3 * rough1 * rough2;
  return (w1 * (2 * a - 7 * b + 11 * c) + w2 * (5 * c - b + 2 * d) + w3 * (2 * c + 5 * d - e)) / (6 * (w1 + w2 + w3));
}

class Advection {
 public:
  /// shift_at(i, j) is the velocity in cells per step.
  template <class ShiftAt>
  void prepare(const Band& band, ShiftAt shift_at) {
    band_ = &band;
    const vfsi::Box box = band.cells();
    runs_.clear();
    for (int j = box.j0; j < box.j1; ++j) {
      for_each_run(
          box, j, [layer = band.layer](int i, int row) { return layer(i, row) < unknown; },
          [&](const vfsi::Box& run) { runs_.push_back(run); });
    }
    shift_ = shift_buffer_.vector(box);
    for_each_cell([shift = shift_, shift_at](int i, int j) { shift.set(i, j, shift_at(i, j)); });
  }

  void advance(const Plane& plane) {
    // Stencils read cells that no stage writes. They count for nothing, and a buffer holds only numbers.
    const vfsi::VectorField stages = stages_.vector(band_->layer.box());
    stage(plane, 0.0, plane.values, stages.x);
    stage(plane, 3.0 / 4, stages.x, stages.y);
    stage(plane, 1.0 / 3, stages.y, plane.values);
  }

 private:
  template <class Visit>
  void for_each_cell(Visit visit) const {
    const vfsi::Box all{0, 0, band_->cells().nx(), static_cast<int>(runs_.size())};
    band_->simulation.for_each_row(all, [&](int n) { vfsi::sweep(runs_[n], visit); });
  }

  /// to = kept * f + (1 - kept) * (from - shift . grad from)
  void stage(const Plane& plane, double kept, const vfsi::ScalarField& from, const vfsi::ScalarField& to) const {
    const auto update = [=, f = plane.values, per_unit = 1 / plane.unit, unit = plane.unit, layer = band_->layer,
                         shift = shift_](int i, int j) {
      const auto change = [&](int di, int dj, double cells) {
        const auto step = [&](int n) {
          return per_unit * (from(i + (n + 1) * di, j + (n + 1) * dj) - from(i + n * di, j + n * dj));
        };
        const double steps[] = {step(-3), step(-2), step(-1), step(0), step(1), step(2)};
        const auto upwind = [&](int n) { return cells > 0 ? steps[n] : steps[5 - n]; };
        const double sharp = weno5(upwind(0), upwind(1), upwind(2), upwind(3), upwind(4));

        // The outer layers only have to keep up until they are extrapolated again, and have too few neighbours.
        const double behind = layer(i - di, j - dj);
        const double ahead = layer(i + di, j + dj);
        const double plain = (cells > 0 ? behind : ahead) < unknown   ? upwind(2)
                             : (cells > 0 ? ahead : behind) < unknown ? upwind(3)
                                                                      : 0;
        return cells * (layer(i, j) <= 1 ? sharp : (layer(i, j) < unknown ? plain : 0));
      };
      const double moved = from(i, j) - unit * (change(1, 0, shift.x(i, j)) + change(0, 1, shift.y(i, j)));
      to(i, j) = moved + kept * (f(i, j) - moved);
    };
    for_each_cell(update);
    band_->repeat(to, plane.slope);
  }

  const Band* band_ = nullptr;
  vfsi::VectorField shift_;
  std::vector<vfsi::Box> runs_;
  vfsi::Buffer shift_buffer_, stages_;
};

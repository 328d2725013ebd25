// The modes between two sides of which one or both are pinned. Across the lines each obeys
//
//   (shift + L) L p = f + sources in the first and last line,
//
// with the sources that give p its pinned values there. Two tridiagonal solves give p without them, and the response
// to a unit source, which is kept, is then added as often as it takes.
#pragma once

#include <vfsi/field.hpp>

#include "recurrence.hpp"

class PinnedLines {
 public:
  /// At least one end is a wall, and neither is unbounded.
  PinnedLines(int lines, const Block& eigenvalues, Ends ends)
      : lines_(lines), eigenvalues_(eigenvalues), ends_(ends), poisson_(lines), helmholtz_(lines), response_(lines) {
    factorise(0, poisson_);
  }

  void tune(double shift) {
    if (std::exchange(shift_, shift) == shift) return;
    factorise(shift, helmholtz_);
    std::fill(response_.begin(), response_.end(), Line{});
    response_[ends_[0] == End::wall ? 0 : lines_ - 1].values.fill(1);
    const auto line = [&](int j) { return response_[j].values.data(); };
    substitute(helmholtz_, line);
    substitute(poisson_, line);
    if (ends_[0] != End::wall) std::reverse(response_.begin(), response_.end());
  }

  /// line(j) points at the modes of f, and gets `scale` times p. pins[end] is null, or has the values, which it
  /// trades for the sources.
  template <class Lines>
  [[gnu::flatten]] void solve(Lines line, std::array<double*, 2> pins, double scale) const {
    substitute(helmholtz_, line);
    substitute(poisson_, line);
    const Block& near = response_.front().values;
    const Block& far = response_.back().values;
    std::array<Block, 2> missing{};
    for (int end = 0; end < 2; ++end) {
      if (pins[end] != nullptr)
        each_mode([&, p = line(end * (lines_ - 1))](int k) { missing[end][k] = pins[end][k] - p[k]; });
    }
    const double both = pins[0] != nullptr && pins[1] != nullptr ? 1 : 0;
    Block low;
    Block high;
    each_mode([&](int k) {
      const double per_determinant = 1 / (near[k] * near[k] - both * far[k] * far[k]);
      low[k] = (near[k] * missing[0][k] - both * far[k] * missing[1][k]) * per_determinant;
      high[k] = (near[k] * missing[1][k] - both * far[k] * missing[0][k]) * per_determinant;
    });
    for (int j = 0; j < lines_; ++j) {
      each_mode([&, p = line(j)](int k) {
        p[k] = scale * (p[k] + (low[k] * response_[j].values[k] + high[k] * response_[lines_ - 1 - j].values[k]));
      });
    }
    for (int end = 0; end < 2; ++end) {
      if (pins[end] != nullptr) std::ranges::copy(end == 0 ? low : high, pins[end]);
    }
  }

 private:
  struct alignas(64) Line {
    Block values{};
  };

  /// Leaves the reciprocals of the pivots.
  [[gnu::flatten]] void factorise(double shift, std::vector<Line>& pivots) const {
    const auto image = [&](int end) { return ends_[end] == End::wall ? 1.0 : -1.0; };
    Block last;
    last.fill(-image(0));
    for (int j = 0; j < lines_; ++j) {
      const double diagonal = 2 + shift + (j == lines_ - 1 ? image(1) : 0);
      each_mode([&](int k) { pivots[j].values[k] = last[k] = 1 / (diagonal + eigenvalues_[k] - last[k]); });
    }
  }

  template <class Lines>
  [[gnu::flatten]] void substitute(const std::vector<Line>& pivots, Lines line) const {
    Block carried{};
    for (int j = 0; j < lines_; ++j)
      each_mode([&, p = line(j)](int k) { p[k] = carried[k] = (p[k] + carried[k]) * pivots[j].values[k]; });
    for (int j = lines_ - 2; j >= 0; --j)
      each_mode([&, p = line(j)](int k) { p[k] = carried[k] = p[k] + pivots[j].values[k] * carried[k]; });
  }

  int lines_;
  Block eigenvalues_;
  Ends ends_;
  double shift_ = -1;
  std::vector<Line> poisson_, helmholtz_;
  std::vector<Line> response_;  // to a unit source beside a wall, by the distance from it
};

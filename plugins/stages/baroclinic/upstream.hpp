// Values at the place that the material now at a corner has come from. They are taken by the kernel of `remeshing`: a
// light body takes away most of the inertia that the fluid's particles bring, and any difference would be magnified.
#pragma once

#include <algorithm>
#include <array>
#include <vfsi/numerics/stencils.hpp>

class Upstream {
 public:
  /// `shift` is how far the material moves in the step, in cells. It counts up to one cell.
  Upstream(const vfsi::VectorField& shift, int i, int j) {
    const vfsi::Vec2 own = shift(i, j);
    for (int axis = 0; axis < 2; ++axis) {
      const double offset = std::clamp(0.5 * dot(own, gradient(shift[axis], i, j, 1)) - own[axis], -1.0, 1.0);
      const double s = share_[axis] = offset < 0 ? offset + 1 : offset;
      const double r = 1 - s;
      first_[axis] = (axis == 0 ? i : j) - (offset < 0 ? 2 : 1);
      weights_[axis] = {-0.5 * s * r * r, 1 - s * s * (2.5 - 1.5 * s), 1 - r * r * (2.5 - 1.5 * r), -0.5 * r * s * s};
    }
  }

  double value(const vfsi::ScalarField& f) const {
    std::array<double, 4> columns{};
    for (int n = 0; n < 4; ++n) {
      for (int m = 0; m < 4; ++m) columns[m] += weights_[1][n] * f(first_[0] + m, first_[1] + n);
    }
    const std::array<double, 4>& w = weights_[0];
    return (w[0] * columns[0] + w[3] * columns[3]) + (w[1] * columns[1] + w[2] * columns[2]);
  }
  vfsi::Vec2 value(const vfsi::VectorField& f) const { return {value(f.x), value(f.y)}; }

  /// Of an f that is 0 where `known` is not 1. There it is taken to be the bilinear mean of what is known.
  vfsi::Vec2 value_where_known(const vfsi::VectorField& f, const vfsi::ScalarField& known) const {
    const double missing = 1 - value(known);
    if (std::abs(missing) < 1e-14) return value(f);
    const auto hat = [&](int axis, int n) { return std::max(1 - std::abs(share_[axis] + 1 - n), 1e-9); };
    vfsi::Vec2 sum;
    double total = 1e-90;
    for (int n = 0; n < 4; ++n) {
      for (int m = 0; m < 4; ++m) {
        const double weight = hat(0, m) * hat(1, n) * known(first_[0] + m, first_[1] + n);
        sum += weight * f(first_[0] + m, first_[1] + n);
        total += weight;
      }
    }
    return value(f) + missing / total * sum;
  }

 private:
  std::array<int, 2> first_{};
  vfsi::Vec2 share_;
  std::array<std::array<double, 4>, 2> weights_{};
};

// Values at the place that the material now at a corner has come from. They are taken by the kernel of `remeshing`: a
// light body takes away most of the inertia that the fluid's particles bring, and any difference would be magnified.
#pragma once

#include <algorithm>
#include <array>
#include <vfsi/numerics/stencils.hpp>

/// Every corner has the same stencil of 5 x 5, so that a row of them is vectorised.
class Upstream {
 public:
  static constexpr int reach = 2;

  /// `shift` is how far the material moves in the step, in cells. It counts up to one cell.
  Upstream(const vfsi::VectorField& shift, int i, int j)
      : i_(i), j_(j), offset_{offset_of(shift.x, shift(i, j), i, j), offset_of(shift.y, shift(i, j), i, j)} {}

  vfsi::Vec2 value(const vfsi::VectorField& f) const {
    const Five x = kernel(offset_.x);
    const Five y = kernel(offset_.y);
    return {sum(f.x, x, y), sum(f.y, x, y)};
  }

  /// Of an f that is 0 where `known` is not 1. There it is taken to be the bilinear mean of what is known.
  vfsi::Vec2 value_where_known(const vfsi::VectorField& f, const vfsi::ScalarField& known) const {
    const double missing = 1 - sum(known, kernel(offset_.x), kernel(offset_.y));
    const Five x = hat(offset_.x);
    const Five y = hat(offset_.y);
    return value(f) + missing / (sum(known, x, y) + 1e-90) * vfsi::Vec2{sum(f.x, x, y), sum(f.y, x, y)};
  }

 private:
  struct Five {
    double far_back, back, own, ahead, far_ahead;
  };

  static double offset_of(const vfsi::ScalarField& part, vfsi::Vec2 own, int i, int j) {
    return std::min(std::max(0.5 * dot(own, gradient(part, i, j, 1)) - part(i, j), -1.0), 1.0);
  }

  static Five kernel(double offset) {
    const double s = std::abs(offset);
    const double r = 1 - s;
    const double behind = -0.5 * s * r * r;
    const double next = 1 - r * r * (2.5 - 1.5 * r);
    const double beyond = -0.5 * r * s * s;
    const double forward = offset > 0 ? 1 : 0;
    const double backward = 1 - forward;
    return {backward * beyond, backward * next + forward * behind, 1 - s * s * (2.5 - 1.5 * s),
            forward * next + backward * behind, forward * beyond};
  }

  static Five hat(double offset) {
    constexpr double least = 1e-9;
    return {least, std::max(-offset, least), std::max(1 - std::abs(offset), least), std::max(offset, least), least};
  }

  double sum(const vfsi::ScalarField& f, const Five& x, const Five& y) const {
    const auto fold = [](const Five& w, auto at) {
      return (w.far_back * at(-2) + w.far_ahead * at(2)) + (w.back * at(-1) + w.ahead * at(1)) + w.own * at(0);
    };
    return fold(y, [&](int dj) { return fold(x, [&](int di) { return f(i_ + di, j_ + dj); }); });
  }

  int i_, j_;
  vfsi::Vec2 offset_;
};

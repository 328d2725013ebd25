// The law of contact. Between two surfaces with the level sets phi_a and phi_b, each unit of volume of body a feels
//
//   f = k b(gap) delta(s) grad s / |grad s|,    s = (phi_b - phi_a) / 2,    gap = phi_a + phi_b,
//
// away from the plane midway between them. The mollified delta alone gives a pressure of at most k / 2. The barrier b
// is 1 until the gap is under half of the width, and then rises steeply, so that no load can close it.
#pragma once

#include <algorithm>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/stencils.hpp>

/// What one cell feels, for a stiffness of 1.
struct Push {
  double on_first, on_second;  // sizes: along the normal for the first body, and against it for the second
  vfsi::Vec2 normal;
  double gap;
};

struct Repulsion {
  double width, h;

  double least_gap() const { return width / 16; }

  /// `first` and `second` give the level sets at (i, j). The surfaces are about to move by the two shifts.
  template <class First, class Second>
  Push at(const First& first, const Second& second, int i, int j, vfsi::Vec2 first_shift,
          vfsi::Vec2 second_shift) const {
    const auto apart = [&](int di, int dj) { return second(i + di, j + dj) - first(i + di, j + dj); };
    const vfsi::Vec2 slope{apart(1, 0) - apart(-1, 0), apart(0, 1) - apart(0, -1)};
    const double length = norm(slope);
    const vfsi::Vec2 normal = slope / std::max(length, 1e-3 * h);
    const double a = first(i, j) + dot(first_shift, normal);
    const double b = second(i, j) - dot(second_shift, normal);
    const double gap = std::max(a + b, least_gap());
    const double barrier = 2 * gap < width ? vfsi::square(0.5 * width / gap) : 1;
    const double size = barrier * vfsi::mollified_delta(0.5 * (b - a), width);
    return {size * vfsi::solid_fraction(a, h), size * vfsi::solid_fraction(b, h), normal, gap};
  }
};

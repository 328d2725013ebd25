// The law of contact. Between two surfaces with the level sets phi_a and phi_b, each unit of volume of body a feels
//
//   f = k b(gap) delta(s) grad s / |grad s|,    s = (phi_b - phi_a) / 2,    gap = phi_a + phi_b,
//
// away from the plane midway between them. The mollified delta alone gives a pressure of at most k / 2. The barrier b
// is 1 until the gap is under half of the width, and then rises steeply, so that no load can close it.
#pragma once

#include <algorithm>
#include <array>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/stencils.hpp>

/// What one cell feels, for a stiffness of 1.
struct Push {
  int i, j;
  std::array<double, 2> size;    // along the normal for the first body, and against it for the second
  std::array<double, 2> growth;  // of those, per unit length by which the gap closes
  vfsi::Vec2 normal;
};

struct Repulsion {
  double width, h;
  double offset = 0;  // by which each surface is taken to lie further in

  /// For surfaces that began `deficit` within the law's range: it is narrowed, to one cell at least, and then moved.
  Repulsion yielding(double deficit) const {
    const double narrowed = std::max(width - 0.5 * deficit, std::min(h, width));
    return {narrowed, h, 0.5 * deficit - (width - narrowed)};
  }

  bool may_reach(double a, double b) const {
    return std::min(a, b) + offset < 2 * h && std::abs(a - b) < 2 * (width + h);
  }

  /// `first` and `second` give the level sets at (i, j).
  template <class First, class Second>
  Push at(const First& first, const Second& second, int i, int j) const {
    const auto apart = [&](int di, int dj) { return second(i + di, j + dj) - first(i + di, j + dj); };
    const vfsi::Vec2 slope{apart(1, 0) - apart(-1, 0), apart(0, 1) - apart(0, -1)};
    // The growth is taken over what a step may close.
    const double closing = 0.5 * h;
    const std::array now = sizes(first(i, j) + offset, second(i, j) + offset);
    const std::array closer = sizes(first(i, j) + offset - 0.5 * closing, second(i, j) + offset - 0.5 * closing);
    return {i,
            j,
            now,
            {(closer[0] - now[0]) / closing, (closer[1] - now[1]) / closing},
            slope / std::max(norm(slope), 1e-3 * h)};
  }

 private:
  std::array<double, 2> sizes(double a, double b) const {
    const double gap = std::max(a + b, width / 16);
    const double barrier = 2 * gap < width ? vfsi::square(0.5 * width / gap) : 1;
    const double size = barrier * vfsi::mollified_delta(0.5 * (b - a), width);
    return {size * vfsi::solid_fraction(a, h), size * vfsi::solid_fraction(b, h)};
  }
};

/// The sum of the pushes on a rigid body. The cells place it only to a small part of their size, and that lever would
/// keep a disc that lies in a pile turning. A smooth surface is pushed along its own normal, so the torque is taken
/// that way, unless it differs by more than the cells can explain, as it does at a corner.
class RigidLoad {
 public:
  void add(vfsi::Vec2 force, vfsi::Vec2 arm, vfsi::Vec2 outward) {
    force_ += force;
    torque_ += cross(arm, force);
    smooth_torque_ += cross(arm, dot(force, outward) * outward);
  }

  /// The force, and the torque about the pivot.
  std::array<double, 3> total(double h) const {
    const double change = smooth_torque_ - torque_;
    const double doubt = change != 0 ? vfsi::square(change / (0.25 * h * norm(force_))) : 0;
    return {force_.x, force_.y, torque_ + change / (1 + doubt * doubt)};
  }

 private:
  vfsi::Vec2 force_;
  double torque_ = 0, smooth_torque_ = 0;
};

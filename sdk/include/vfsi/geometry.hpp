// Points in the plane, and boxes of cells.
#pragma once

#include <vfsi/abi.h>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace vfsi {

struct Vec2 {
  double x = 0, y = 0;

  double& operator[](int axis) { return axis == 0 ? x : y; }
  double operator[](int axis) const { return axis == 0 ? x : y; }
  Vec2& operator+=(Vec2 b) { return *this = {x + b.x, y + b.y}; }
  Vec2& operator-=(Vec2 b) { return *this = {x - b.x, y - b.y}; }
  friend bool operator==(const Vec2&, const Vec2&) = default;
};

inline Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
inline Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
inline Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
inline Vec2 operator*(double s, Vec2 a) { return {s * a.x, s * a.y}; }
inline Vec2 operator*(Vec2 a, double s) { return s * a; }
inline Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
inline double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
inline double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
/// A quarter turn anticlockwise.
inline Vec2 perpendicular(Vec2 a) { return {-a.y, a.x}; }
inline double square(double a) { return a * a; }

/// An anticlockwise turn.
class Rotation {
 public:
  Rotation() = default;
  explicit Rotation(double angle) : cos_(std::cos(angle)), sin_(std::sin(angle)) {}
  Vec2 operator()(Vec2 a) const { return {cos_ * a.x - sin_ * a.y, sin_ * a.x + cos_ * a.y}; }
  Vec2 undo(Vec2 a) const { return {cos_ * a.x + sin_ * a.y, cos_ * a.y - sin_ * a.x}; }

 private:
  double cos_ = 1, sin_ = 0;
};

/// A rectangle along the axes.
struct Bounds {
  Vec2 low, high;
};

/// The cells i0 <= i < i1, j0 <= j < j1.
struct Box {
  int i0 = 0, j0 = 0, i1 = 0, j1 = 0;

  static Box of(const vfsi_box& box) { return {box.begin[0], box.begin[1], box.end[0], box.end[1]}; }
  vfsi_box raw() const { return {{i0, j0}, {i1, j1}}; }

  int& begin(int axis) { return axis == 0 ? i0 : j0; }
  int& end(int axis) { return axis == 0 ? i1 : j1; }
  int begin(int axis) const { return axis == 0 ? i0 : j0; }
  int end(int axis) const { return axis == 0 ? i1 : j1; }
  int count(int axis) const { return std::max(end(axis) - begin(axis), 0); }
  int nx() const { return count(0); }
  int ny() const { return count(1); }
  std::size_t cells() const { return static_cast<std::size_t>(nx()) * ny(); }
  bool empty() const { return i1 <= i0 || j1 <= j0; }
  bool contains(int i, int j) const { return i0 <= i && i < i1 && j0 <= j && j < j1; }
  bool contains(const Box& b) const { return i0 <= b.i0 && b.i1 <= i1 && j0 <= b.j0 && b.j1 <= j1; }
  Box grown(int n) const { return {i0 - n, j0 - n, i1 + n, j1 + n}; }
  Box shifted(int di, int dj) const { return {i0 + di, j0 + dj, i1 + di, j1 + dj}; }
  friend bool operator==(const Box&, const Box&) = default;
};

inline Box intersection(const Box& a, const Box& b) {
  return {std::max(a.i0, b.i0), std::max(a.j0, b.j0), std::min(a.i1, b.i1), std::min(a.j1, b.j1)};
}

/// The least box around both.
inline Box hull(const Box& a, const Box& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.i0, b.i0), std::min(a.j0, b.j0), std::max(a.i1, b.i1), std::max(a.j1, b.j1)};
}

}  // namespace vfsi

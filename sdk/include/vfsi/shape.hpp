// Shapes. A shape's struct has
//   double distance(vfsi::Vec2 point) const;    signed, negative inside; or for a whole batch,
//   void distance(int count, const double* x, const double* y, double* result) const;
//   vfsi::Bounds bounds() const;
#pragma once

#include <vector>
#include <vfsi/plugin.hpp>

namespace vfsi {

/// Some plugin's shape, for use by others.
class Shape : public detail::Handle<vfsi_shape> {
 public:
  using Handle::Handle;

  void distance(int count, const double* x, const double* y, double* result) const {
    call(&vfsi_shape::distance, count, x, y, result);
  }
  double distance(Vec2 point) const {
    double result = 0;
    distance(1, &point.x, &point.y, &result);
    return result;
  }
  Bounds bounds() const {
    double corners[2][2] = {};
    call(&vfsi_shape::bounds, corners);
    return {{corners[0][0], corners[0][1]}, {corners[1][0], corners[1][1]}};
  }
};

namespace detail {

template <>
struct Attribute<Shape> : AttributeOfType<VFSI_SHAPES> {
  static constexpr unsigned flags = VFSI_SINGLE;
  static Shape read(const vfsi_value& value) { return Shape(value.shapes[0]); }
};

template <>
struct Attribute<std::vector<Shape>> : AttributeOfType<VFSI_SHAPES> {
  static std::vector<Shape> read(const vfsi_value& value) {
    std::vector<Shape> shapes;
    for (const auto* const* shape = value.shapes; *shape != nullptr; ++shape) shapes.emplace_back(*shape);
    return shapes;
  }
};

template <class T>
struct ShapeAdapter {
  static vfsi_error distance(const void* self, int count, const double* x, const double* y, double* result) {
    return guarded([&] {
      const T& shape = Instance<T>::of(self).object;
      if constexpr (requires { shape.distance(count, x, y, result); }) {
        shape.distance(count, x, y, result);
      } else {
        for (int k = 0; k < count; ++k) result[k] = shape.distance(Vec2{x[k], y[k]});
      }
    });
  }

  static vfsi_error bounds(const void* self, double corners[2][2]) {
    return guarded([&] {
      const Bounds box = Instance<T>::of(self).object.bounds();
      for (int axis = 0; axis < 2; ++axis) {
        corners[0][axis] = box.low[axis];
        corners[1][axis] = box.high[axis];
      }
    });
  }

  static constexpr vfsi_shape methods{sizeof(vfsi_shape), distance, bounds};
};

}  // namespace detail
}  // namespace vfsi

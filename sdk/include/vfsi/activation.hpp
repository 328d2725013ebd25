// Activations: muscles. An activation's struct gives the stretch at which a material point is free of stress,
//   Eigen::Matrix2d stretch(vfsi::Vec2 material_point, double time) const;    or for a whole batch,
//   void stretch(int count, const double* x, const double* y, double time, double* const result[4]) const;
#pragma once

#include <vfsi/plugin.hpp>
#include <vfsi/shape.hpp>
#include <vfsi/tensor.hpp>

namespace vfsi::detail {

template <class T>
struct ActivationAdapter {
  static vfsi_error stretch(const void* self, int count, const double* x, const double* y, double time,
                            double* const result[4]) {
    return guarded([&] {
      const T& activation = Instance<T>::of(self).object;
      if constexpr (requires { activation.stretch(count, x, y, time, result); }) {
        activation.stretch(count, x, y, time, result);
      } else {
        for (int k = 0; k < count; ++k) {
          const Eigen::Matrix2d A = activation.stretch(Vec2{x[k], y[k]}, time);
          for (int c = 0; c < 4; ++c) result[c][k] = A(c / 2, c % 2);
        }
      }
    });
  }

  static constexpr vfsi_activation methods{sizeof(vfsi_activation), stretch};
};

}  // namespace vfsi::detail

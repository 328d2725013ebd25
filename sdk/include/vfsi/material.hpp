// Constitutive laws, in plane strain with det F = 1. A material's struct has
//   double energy(const Eigen::Matrix2d& F) const;
//   Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const;    Cauchy's; its trace is ignored
// The SDK writes the loops, and derives the wave speed from the energy unless there is also
//   double modulus(const Eigen::Matrix2d& F) const;            density times the squared wave speed
// A user may write any of its numbers as an expression of the material position x, y.
//
// A law with memory has a member `std::array<double, N> memory`, which starts as zeros at every material point
// and holds that point's own values in each call, and
//   void relax(const Eigen::Matrix2d& F, double dt);           advances it
#pragma once

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>
#include <vfsi/plugin.hpp>
#include <vfsi/tensor.hpp>
#include <vfsi/vectorize.hpp>

namespace vfsi {

/// A shear wave along the unit vector n adds the shear (I + s t n^T) F, with t normal to n, so density times its
/// squared speed is the second derivative of the energy by s. This is the largest of four directions.
template <class Energy>
double shear_wave_modulus(const Eigen::Matrix2d& F, Energy energy) {
  constexpr double s = 1e-4;
  const double twice = 2 * energy(F);
  const auto along = [&](const Eigen::Matrix2d& shear) {
    const Eigen::Matrix2d change = s * shear * F;
    return (energy(F + change) - twice + energy(F - change)) / (s * s);
  };
  return std::max(std::max(along(tensor(0, 1, 0, 0)), along(tensor(0, 0, 1, 0))),
                  std::max(along(tensor(-0.5, -0.5, 0.5, 0.5)), along(tensor(0.5, -0.5, 0.5, -0.5))));
}

namespace detail {

template <class T>
struct MaterialAdapter {
  static constexpr int memory_size = [] {
    if constexpr (requires(T law) { law.memory; }) {
      return static_cast<int>(std::tuple_size_v<decltype(T::memory)>);
    } else {
      return 0;
    }
  }();

  /// Calls visit(law, F, k) with the law as it is at each point. Flattening lets the compiler vectorise it.
  template <class Visit>
  [[gnu::flatten]] static void for_each_point(const Instance<T>& instance, const vfsi_deformation& at, Visit visit) {
    const auto& numbers = Description<T>::instance().numbers();
    const auto formula = [&](const auto& number) { return Formula(instance.values[number.first]->formula); };
    const bool varies = std::any_of(numbers.begin(), numbers.end(),
                                    [&](const auto& number) { return static_cast<bool>(formula(number)); });
    const auto [xx, xy, yx, yy] = std::to_array(at.gradient);
    const int count = at.count;
    T law = instance.object;

    if (!varies && memory_size == 0) {
      VFSI_INDEPENDENT
      for (int k = 0; k < count; ++k) visit(law, tensor(xx[k], xy[k], yx[k], yy[k]), k);
      return;
    }

    thread_local std::vector<double> values;
    values.resize(numbers.size() * count);
    for (std::size_t n = 0; n < numbers.size(); ++n) {
      if (formula(numbers[n])) {
        formula(numbers[n]).evaluate(count, {values.data() + n * count}, at.position[0], at.position[1]);
      }
    }
    for (int k = 0; k < count; ++k) {
      for (std::size_t n = 0; n < numbers.size(); ++n) {
        if constexpr (sizeof(T) >= sizeof(double)) {
          if (formula(numbers[n])) law.*numbers[n].second = values[n * count + k];
        }
      }
      if constexpr (requires { law.prepare(); }) {
        if (varies) law.prepare();
      }
      if constexpr (memory_size > 0) {
        for (int m = 0; m < memory_size; ++m) law.memory[m] = at.memory[m][k];
      }
      visit(law, tensor(xx[k], xy[k], yx[k], yy[k]), k);
    }
  }

  template <class Visit>
  static vfsi_error loop(const void* self, const vfsi_deformation* at, Visit visit) {
    return guarded([&] { for_each_point(Instance<T>::of(self), *at, visit); });
  }

  static vfsi_error stress(const void* self, const vfsi_deformation* at, double* const result[3]) {
    return loop(self, at, [xx = result[0], xy = result[1], yy = result[2]](const T& law, const auto& F, int k) {
      const Eigen::Matrix2d sigma = law.stress(F);
      xx[k] = sigma(0, 0);
      xy[k] = sigma(0, 1);
      yy[k] = sigma(1, 1);
    });
  }

  static vfsi_error energy(const void* self, const vfsi_deformation* at, double* result) {
    return loop(self, at, [result](const T& law, const auto& F, int k) { result[k] = law.energy(F); });
  }

  static vfsi_error modulus(const void* self, const vfsi_deformation* at, double* result) {
    return loop(self, at, [result](const T& law, const auto& F, int k) {
      if constexpr (requires { law.modulus(F); }) {
        result[k] = law.modulus(F);
      } else {
        result[k] = shear_wave_modulus(F, [&](const Eigen::Matrix2d& near) { return law.energy(near); });
      }
    });
  }

  static vfsi_error relax(const void* self, const vfsi_deformation* at, [[maybe_unused]] double dt) {
    if constexpr (memory_size > 0) {
      return loop(self, at, [&](T& law, const auto& F, int k) {
        law.relax(F, dt);
        for (int m = 0; m < memory_size; ++m) at->memory[m][k] = law.memory[m];
      });
    }
    return nullptr;
  }

  static constexpr vfsi_material methods{
      sizeof(vfsi_material), stress, energy, modulus, memory_size, memory_size > 0 ? relax : nullptr};
};

}  // namespace detail
}  // namespace vfsi

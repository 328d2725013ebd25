// The response of the endless five-point Laplacian to a unit source: -laplacian(G) = 1 at the origin, with G = 0 there.
#pragma once

#include <array>
#include <cmath>
#include <cstdlib>
#include <numbers>

class LatticeGreen {
 public:
  /// What G + ln(r) / (2 pi) tends to.
  static constexpr double far_offset = -(std::numbers::egamma + 1.5 * std::numbers::ln2) / (2 * std::numbers::pi);

  /// The diagonal is known, and the equation itself carries it outwards.
  LatticeGreen() {
    auto& g = near_;
    g[1][0] = -0.25L;
    for (int m = 1; m < near_size; ++m) {
      g[m][m] = g[m - 1][m - 1] - std::numbers::inv_pi_v<long double> / (2 * m - 1);
      if (m + 1 == near_size) break;
      g[m + 1][m] = 2 * g[m][m] - g[m][m - 1];
      for (int n = 0; n < m; ++n) g[m + 1][n] = 4 * g[m][n] - g[m - 1][n] - g[m][n + 1] - g[m][std::abs(n - 1)];
    }
  }

  /// Good to 1e-8.
  double operator()(int i, int j) const {
    const int m = std::max(std::abs(i), std::abs(j));
    const int n = std::min(std::abs(i), std::abs(j));
    if (m < near_size) return static_cast<double>(near_[m][n]);

    const double inverse = 1 / (1.0 * m * m + 1.0 * n * n);
    const double sine = 2.0 * m * n * inverse;
    const double cos4 = 1 - 2 * sine * sine;
    const double cos8 = 2 * cos4 * cos4 - 1;
    const double cos12 = 2 * cos4 * cos8 - cos4;
    const double series =
        cos4 / 24 + inverse * ((18 * cos4 + 25 * cos8) / 480 + inverse * (459 * cos8 + 490 * cos12) / 2016);
    return far_offset + (0.25 * std::log(inverse) + inverse * series) * std::numbers::inv_pi;
  }

 private:
  // The recurrence loses a factor of 6 in accuracy with each cell, and the series gains as r^8.
  static constexpr int near_size = 12;
  std::array<std::array<long double, near_size>, near_size> near_{};
};

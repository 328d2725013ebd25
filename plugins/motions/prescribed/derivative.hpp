// The derivative of a function of time whose scale is not known.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

/// From the right, at t >= 0, by fourth-order differences.
///
/// As their step grows, rounding error falls and then truncation error rises. This climbs a ladder of steps and
/// keeps the result that agrees best with its two neighbours. Coming from below, it stops long before a step could
/// span an oscillation, and the rungs' irrational ratio keeps rounding errors from agreeing with each other.
template <class Function>
double derivative(Function f, double t) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double value = f(t);
  // A function that keeps its value for this long is at rest, rather than changing by less than it can show.
  const double rest = std::max(1e-9, 1e-7 * t);

  std::array<double, 3> slopes{infinity, infinity, infinity};
  double best = 0;
  double least_error = infinity;
  double rung = std::max(1e-20, 1e-10 * t);
  for (int count = 0; count < 80; ++count, rung *= std::numbers::e) {
    const double step = (t + rung) - t;
    const auto change = [&](int n) { return f(t + n * step) - value; };
    const double widest = change(4);
    if (widest == 0 && least_error == infinity) {
      if (step > rest) return 0;
      continue;
    }
    slopes = {slopes[1], slopes[2], (48 * change(1) - 36 * change(2) + 16 * change(3) - 3 * widest) / (12 * step)};
    if (slopes[0] == infinity) continue;

    const double error =
        std::max(std::abs(slopes[1] - slopes[0]), std::abs(slopes[1] - slopes[2])) + epsilon * std::abs(value) / step;
    if (error < least_error) {
      least_error = error;
      best = slopes[1];
    }
    if (error <= 1e-10 * std::abs(best) || error > 1e4 * least_error || error == 0) break;
  }
  return best;
}

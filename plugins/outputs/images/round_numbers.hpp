// Numbers that read well on a scale: 1, 2 or 5 times a power of ten.
#pragma once

#include <cmath>

/// The largest that does not exceed a positive value.
inline double round_below(double value) {
  const double decade = std::pow(10.0, std::floor(std::log10(value) + 1e-9));
  const double digit = value / decade + 1e-8;
  return decade * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

/// The nearest, by ratio.
inline double round_near(double value) { return round_below(1.5 * value); }

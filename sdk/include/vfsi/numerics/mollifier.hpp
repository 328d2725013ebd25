// The smoothed edge of a body, whose level set phi is negative inside. `width` is half of the edge's thickness.
#pragma once

#include <algorithm>
#include <numbers>

namespace vfsi {

/// sin(pi s) for |s| <= 1, to 1e-10. A polynomial vectorises where the library's sine does not.
inline double sin_pi(double s) {
  const double folded = s > 0.5 ? 1 - s : (s < -0.5 ? -1 - s : s);
  const double x = std::numbers::pi * folded;
  const double xx = x * x;
  double series = 1 - xx * (1.0 / (14 * 15));
  series = 1 - xx * (1.0 / (12 * 13)) * series;
  series = 1 - xx * (1.0 / (10 * 11)) * series;
  series = 1 - xx * (1.0 / (8 * 9)) * series;
  series = 1 - xx * (1.0 / (6 * 7)) * series;
  series = 1 - xx * (1.0 / (4 * 5)) * series;
  return x * (1 - xx * (1.0 / (2 * 3)) * series);
}

namespace detail {
inline double within_edge(double phi, double width) {
  const double s = phi * (1 / width);
  return s < -1 ? -1 : (s > 1 ? 1 : s);
}
}  // namespace detail

/// H = (1 - s - sin(pi s) / pi) / 2 with s = phi / width: 1 inside and 0 outside.
inline double mollified_step(double phi, double width) {
  const double s = detail::within_edge(phi, width);
  return 0.5 * (1 - s - sin_pi(s) * std::numbers::inv_pi);
}

/// -dH/dphi = (1 + cos(pi s)) / (2 width), whose integral is 1.
inline double mollified_delta(double phi, double width) {
  const double s = detail::within_edge(phi, width);
  const double cosine = sin_pi(0.5 * (1 - (s < 0 ? -s : s)));
  return cosine * cosine * (1 / width);
}

/// The share of a cell that lies inside, for areas and pictures.
inline double solid_fraction(double phi, double h) { return mollified_step(phi, h); }

}  // namespace vfsi

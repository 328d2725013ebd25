// Each mode along the lines obeys, across them,
//
//   p[j+1] - (2 + eigenvalue) p[j] + p[j-1] = -f[j],    0 <= j < n.
//
// With r + 1/r = 2 + eigenvalue and r < 1, the solution on an endless line is r / (1 - r^2) sum r^|j-l| f[l], which
// takes one sweep each way. A wall or a period adds images of f, whose whole effect is one more source at each end.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vfsi/field.hpp>
#include <vfsi/vectorize.hpp>

enum class End { periodic, open, wall };
using Ends = std::array<End, 2>;

/// Modes are solved side by side, enough of them to hide the latency of each sweep.
constexpr int block_size = 32;
using Block = std::array<double, block_size>;

class Recurrence {
 public:
  /// An eigenvalue of 0 gives p = 0; such a mode is for solve_uniform_mode().
  Recurrence(const Block& eigenvalues, int count, Ends ends) : count_(count) {
    const double low = ends[0] == End::wall ? 1 : 0;
    const double high = ends[1] == End::wall ? 1 : 0;
    for (int k = 0; k < block_size; ++k) {
      const double e = eigenvalues[k];
      const double r = e > 0 ? 2 / (2 + e + std::sqrt(e * (4 + e))) : 0;
      const double across = std::pow(r, count);
      ratio_[k] = r;
      gain_[k] = r / (1 - r * r);
      if (ends[0] == End::periodic) {
        from_far_end_[k] = 1 / (1 - across);
      } else {
        const double echoes = 1 / (1 - low * high * across * across);
        from_near_end_[0][k] = -low * echoes;
        from_near_end_[1][k] = -high * echoes;
        from_far_end_[k] = low * high * across * echoes;
      }
    }
  }

  /// source(j, k) is f[j] of mode k. sink(j, p) takes the solution, from j = n down to -1, after the last source().
  template <class Source, class Sink>
  [[gnu::flatten]] void solve(Source source, Sink sink) const {
    thread_local vfsi::Buffer buffer;
    double* const sweep = buffer.reserve(static_cast<std::size_t>(count_) * block_size);
    const Block r = ratio_;

    Block at_low{};
    Block at_high{};
    Block power;
    power.fill(1);
    for (int j = count_ - 1; j >= 0; --j) {
      each_mode([&](int k) {
        const double f = source(j, k);
        sweep[j * block_size + k] = f;
        at_low[k] = f + r[k] * at_low[k];
        at_high[k] += power[k] * f;
        power[k] *= r[k];
      });
    }

    Block below;
    each_mode([&](int k) { below[k] = from_near_end_[0][k] * at_low[k] + from_far_end_[k] * at_high[k]; });
    Block p = below;
    for (int j = 0; j < count_; ++j) {
      each_mode([&](int k) { sweep[j * block_size + k] = p[k] = sweep[j * block_size + k] + r[k] * p[k]; });
    }

    each_mode([&](int k) {
      p[k] = gain_[k] * (r[k] * p[k] + from_near_end_[1][k] * at_high[k] + from_far_end_[k] * at_low[k]);
    });
    for (int j = count_ - 1; j >= 0; --j) {
      sink(j + 1, p);
      each_mode([&](int k) { p[k] = r[k] * (sweep[j * block_size + k] + p[k]); });
    }
    sink(0, p);
    each_mode([&](int k) { p[k] = r[k] * (below[k] + p[k]); });
    sink(-1, p);
  }

 private:
  template <class Visit>
  static void each_mode(Visit visit) {
    VFSI_INDEPENDENT
    for (int k = 0; k < block_size; ++k) visit(k);
  }

  int count_;
  Block ratio_{}, gain_{}, from_far_end_{};
  std::array<Block, 2> from_near_end_{};
};

/// The mean along periodic lines, whose eigenvalue is 0. `values` has f[j] at j + 1 and comes back with p[-1] to p[n].
/// Far beyond open ends the slopes are opposite, or zero beyond a single one.
inline void solve_uniform_mode(std::span<double> values, Ends ends) {
  const int n = static_cast<int>(values.size()) - 2;
  double total = 0;
  for (int j = 1; j <= n; ++j) total += values[j];
  const double uniform_part = ends[0] == End::periodic ? total / n : 0;

  double slope = 0;
  double p = values[0] = 0;
  for (int j = 1; j <= n; ++j) {
    slope -= values[j] - uniform_part;
    values[j] = p;
    p += slope;
  }
  values[n + 1] = p;

  const double at_high_wall = 0.5 * (values[n] + values[n + 1]);
  double tilt = 0;
  if (ends[0] == End::periodic) tilt = -values[n + 1] / n;
  if (ends[0] == End::wall) tilt = ends[1] == End::wall ? -at_high_wall / n : total;
  if (ends[0] == End::open && ends[1] == End::open) tilt = total / 2;
  double mean = 0;
  for (int j = 0; j <= n + 1; ++j) values[j] += tilt * (j - 0.5);
  for (int j = 1; j <= n; ++j) mean += values[j] / n;

  const double level = ends[0] == End::wall ? 0 : (ends[1] == End::wall ? at_high_wall : mean);
  for (double& value : values) value -= level;
}

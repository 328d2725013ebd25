// Spreads a stretch of particles that move less than a cell, and so share one stencil of 5 x 5 cells. Their weights are
// found once for all fields. Each cell sums what its neighbours send, so it is written once, and not five times.
#pragma once

#include <algorithm>
#include <array>

#include "packs.hpp"

inline Mask is_near(Shift shift) { return hn::Max(hn::Abs(shift.x), hn::Abs(shift.y)) < all(1); }

class NearParticles {
 public:
  /// So that all of their weights stay in the first cache.
  static constexpr int most = 128;

  /// Those from `count` on, to the end of its pack, must have no strength.
  explicit NearParticles(int count) : count_(count) {
    const auto clear_ends = [end = (count + lanes - 1) / lanes * lanes](Line& line) {
      for (int n = 0; n < margin; n += lanes) {
        line.set(n - margin, all(0));
        line.set(end + n, all(0));
      }
    };
    clear_ends(strengths_);
    for (int a = 0; a < 5; ++a) {
      clear_ends(along_[a]);
      clear_ends(across_[a]);
    }
  }

  /// These two take a pack of particles, from the nth on. One that goes further gets no weight.
  void aim(int n, Shift to) {
    const Mask near = is_near(to);
    const Five along = weights(hn::IfThenElseZero(near, to.x));
    const Five across = weights(hn::IfThenElseZero(near, to.y));
    for (int a = 0; a < 5; ++a) {
      along_[a].set(n, a == 2 ? hn::IfThenElseZero(near, along[a]) : along[a]);
      across_[a].set(n, across[a]);
    }
  }
  void load(int n, Pack strength) { strengths_.set(n, strength); }

  /// Adds to five rows, which begin two cells before the first particle.
  void spread(const std::array<double*, 5>& rows) const {
    for (int n = 0; n < count_ + 4; n += lanes) {
      Five sent;
#pragma GCC unroll 5
      for (int a = 0; a < 5; ++a) sent[a] = strengths_.at(n - a) * along_[a].at(n - a);
#pragma GCC unroll 5
      for (int b = 0; b < 5; ++b) {
        Pack sum = hn::LoadU(tag, rows[b] + n);
#pragma GCC unroll 5
        for (int a = 0; a < 5; ++a) sum = hn::MulAdd(sent[a], across_[b].at(n - a), sum);
        hn::StoreU(sum, tag, rows[b] + n);
      }
    }
  }

 private:
  static constexpr int margin = std::max(lanes, 4);

  /// A number for each particle, between margins of zeros.
  struct Line {
    alignas(64) std::array<double, most + 2 * margin> values;

    Pack at(int n) const { return hn::LoadU(tag, &values[margin + n]); }
    void set(int n, Pack pack) { hn::Store(pack, tag, &values[margin + n]); }
  };

  static Five weights(Pack displacement) {
    const Stencil m4(all(0), hn::Abs(displacement));
    const Mask forward = displacement > all(0);
    return {hn::IfThenZeroElse(forward, m4.weights[3]), hn::IfThenElse(forward, m4.weights[0], m4.weights[2]),
            m4.weights[1], hn::IfThenElse(forward, m4.weights[2], m4.weights[0]),
            hn::IfThenElseZero(forward, m4.weights[3])};
  }

  int count_;
  Line strengths_;
  std::array<Line, 5> along_, across_;
};

// A stretch of a row, with the weights of the five cells each way around the particles that move less than one.
// Each cell then sums what its neighbours send, which is much quicker than adding to the same cells five times.
#pragma once

#include <algorithm>

#include "packs.hpp"

class NearParticles {
 public:
  static constexpr int most = 128;

  void set(int n, Mask near, Shift to) {
    const Five along = weights(to.x);
    const Five across = weights(to.y);
    for (int a = 0; a < 5; ++a) {
      hn::Store(hn::IfThenElseZero(near, along[a]), tag, &along_[a][n]);
      hn::Store(hn::IfThenElseZero(near, across[a]), tag, &across_[a][pad + n]);
    }
  }

  void load(int n, Pack strength) {
    for (int a = 0; a < 5; ++a) hn::Store(strength * hn::Load(tag, &along_[a][n]), tag, &sent_[a][pad + n]);
  }

  /// There are no particles but the first `count`.
  void close(int count) {
    for (int a = 0; a < 5; ++a) {
      for (double* row : {sent_[a], across_[a]}) {
        std::fill_n(row, pad, 0.0);
        std::fill_n(row + pad + count, 2 * pad, 0.0);
      }
    }
  }

  /// What the cells from n on get, in each of the five rows.
  Five sums_at(int n) const {
    Five rows{all(0), all(0), all(0), all(0), all(0)};
    for (int a = 0; a < 5; ++a) {
      const int from = pad + n + 2 - a;
      const Pack sent = hn::LoadU(tag, &sent_[a][from]);
      for (int b = 0; b < 5; ++b) rows[b] = hn::MulAdd(sent, hn::LoadU(tag, &across_[b][from]), rows[b]);
    }
    return rows;
  }

 private:
  static constexpr int pad = 16;

  static Five weights(Pack displacement) {
    const Stencil m4(all(0), hn::Min(hn::Abs(displacement), all(1)));
    const Mask forward = displacement > all(0);
    return {hn::IfThenZeroElse(forward, m4.weights[3]), hn::IfThenElse(forward, m4.weights[0], m4.weights[2]),
            m4.weights[1], hn::IfThenElse(forward, m4.weights[2], m4.weights[0]),
            hn::IfThenElseZero(forward, m4.weights[3])};
  }

  alignas(64) double along_[5][most];
  alignas(64) double across_[5][most + 3 * pad];
  alignas(64) double sent_[5][most + 3 * pad];
};

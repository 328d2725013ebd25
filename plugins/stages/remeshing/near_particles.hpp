// Spreads the particles of a row that move less than a cell, and so share one stencil of 5 x 5 cells. Each cell sums
// what its neighbours send, whose weights come from the next lanes; so it is written once, and not five times.
#pragma once

#include <array>

#include "packs.hpp"

inline Mask is_near(Shift shift) { return hn::Max(hn::Abs(shift.x), hn::Abs(shift.y)) < all(1); }

class NearParticles {
 public:
  /// So many cells after the last particle's must be passed, with no strength, before all has been given out.
  static constexpr int tail = 4;

  /// Takes the next particles of the row. Gives what the five rows get, from two cells before these particles on.
  Five pass(Pack strength, Shift to) {
    const Five along = weights(to.x);
    const Five across = weights(to.y);
    const Pack carried = hn::IfThenElseZero(is_near(to), strength);
    Five sent;
    Five sums;
#pragma GCC unroll 5
    for (int a = 0; a < 5; ++a) {
      sent_[a].push(carried * along[a]);
      sent[a] = sent_[a].earlier_by(a);
    }
#pragma GCC unroll 5
    for (int b = 0; b < 5; ++b) {
      across_[b].push(across[b]);
      sums[b] = sent[0] * across[b];
#pragma GCC unroll 4
      for (int a = 1; a < 5; ++a) sums[b] = hn::MulAdd(sent[a], across_[b].earlier_by(a), sums[b]);
    }
    return sums;
  }

 private:
  /// The latest values of a sequence that comes a pack at a time.
  class Recent {
   public:
    Recent() { packs_.fill(all(0)); }

    void push(Pack next) {
      for (int n = kept - 1; n > 0; --n) packs_[n] = packs_[n - 1];
      packs_[0] = next;
    }

    Pack earlier_by(int cells) const {
      const int whole = cells / lanes;
      const int part = cells % lanes;
      if (part == 0) return packs_[whole];
      const hn::RebindToSigned<Tag> index;
      const auto turn = hn::IndicesFromVec(tag, hn::And(hn::Iota(index, lanes - part), hn::Set(index, lanes - 1)));
      return hn::TableLookupLanes(hn::IfThenElse(hn::FirstN(tag, lanes - part), packs_[whole], packs_[whole + 1]),
                                  turn);
    }

   private:
    static constexpr int kept = 1 + (tail + lanes - 1) / lanes;
    std::array<Pack, kept> packs_;
  };

  static Five weights(Pack displacement) {
    const Stencil m4(all(0), hn::Abs(displacement));
    const Mask forward = displacement > all(0);
    return {hn::IfThenZeroElse(forward, m4.weights[3]), hn::IfThenElse(forward, m4.weights[0], m4.weights[2]),
            m4.weights[1], hn::IfThenElse(forward, m4.weights[2], m4.weights[0]),
            hn::IfThenElseZero(forward, m4.weights[3])};
  }

  std::array<Recent, 5> sent_, across_;
};

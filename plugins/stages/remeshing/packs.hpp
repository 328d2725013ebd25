// Several particles side by side in one vector register.
#pragma once

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <array>

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Pack = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr Tag tag;
constexpr int lanes = hn::MaxLanes(tag);
using Lanes = std::array<double, lanes>;

inline Pack all(double value) { return hn::Set(tag, value); }

inline Lanes unpack(Pack pack) {
  Lanes values;
  hn::StoreU(pack, tag, values.data());
  return values;
}

struct Shift {
  Pack x, y;
};

using Five = std::array<Pack, 5>;

/// The M'4 weights of the four cells around a displacement, which begin at `whole` - 1.
struct Stencil {
  Pack whole;
  Pack weights[4];

  explicit Stencil(Pack displacement) : Stencil(hn::Floor(displacement), displacement - hn::Floor(displacement)) {}
  Stencil(Pack cells, Pack t) : whole(cells) {
    const Pack s = all(1) - t;
    const Pack outer = all(-0.5) * t * s;
    weights[0] = outer * s;
    weights[1] = hn::MulAdd(t * t, hn::MulAdd(all(1.5), t, all(-2.5)), all(1));
    weights[2] = hn::MulAdd(s * s, hn::MulAdd(all(1.5), s, all(-2.5)), all(1));
    weights[3] = outer * t;
  }
};

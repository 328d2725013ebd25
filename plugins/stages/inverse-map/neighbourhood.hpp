// Sums over the known cells within a radius of one cell, each weighted by 1 / r^2. They are taken a pack at a time, and
// unknown cells have a weight of 0, so there is no branch to mispredict.
#pragma once

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "band.hpp"

namespace hn = hwy::HWY_NAMESPACE;

class Neighbourhood {
  using Tag = hn::CappedTag<double, 8>;
  using Pack = hn::Vec<Tag>;
  static constexpr Tag tag{};
  static constexpr int lanes = hn::MaxLanes(tag);
  static constexpr int widest = 2 * VFSI_WINDOW_MARGIN + 1;

 public:
  /// A number for each neighbour.
  struct Weights {
    std::array<Pack, std::size_t{widest} * ((widest + lanes - 1) / lanes)> packs;
  };
  /// The sums of the weights times 1, r and r r.
  struct Moments {
    double total;
    vfsi::Vec2 first;
    double xx, xy, yy;
  };

  /// At most VFSI_WINDOW_MARGIN, beyond which nothing is read.
  void set_radius(double radius) {
    if (std::exchange(radius_, radius) == radius) return;
    strips_.clear();
    for (int dj = -static_cast<int>(radius); dj <= radius; ++dj) {
      const int reach = static_cast<int>(std::sqrt(radius * radius - dj * dj));
      for (int begin = -reach; begin <= reach; begin += lanes) {
        Strip& strip =
            strips_.emplace_back(Strip{{}, {}, 1.0 * dj, std::min(begin, VFSI_WINDOW_MARGIN + 1 - lanes), dj});
        for (int n = 0; n < lanes; ++n) {
          const int di = strip.di + n;
          strip.x[n] = di;
          if (begin <= di && di <= reach && (di != 0 || dj != 0)) strip.weight[n] = 1.0 / (di * di + dj * dj);
        }
      }
    }
  }

  /// The known cells are those of layers below `number`.
  void weigh(const vfsi::ScalarField& layer, int number, Cell cell, Weights& weights) const {
    for (std::size_t s = 0; s < strips_.size(); ++s) {
      weights.packs[s] = hn::IfThenElseZero(read(layer, cell, strips_[s]) < hn::Set(tag, number),
                                            hn::LoadU(tag, strips_[s].weight.data()));
    }
  }

  Moments moments(const Weights& weights) const {
    std::array<Pack, 6> sums;
    sums.fill(hn::Zero(tag));
    for (std::size_t s = 0; s < strips_.size(); ++s) {
      const Pack w = weights.packs[s];
      const Pack x = hn::LoadU(tag, strips_[s].x.data());
      const Pack y = hn::Set(tag, strips_[s].y);
      sums = {sums[0] + w,
              sums[1] + w * x,
              sums[2] + w * y,
              hn::MulAdd(w * x, x, sums[3]),
              hn::MulAdd(w * x, y, sums[4]),
              hn::MulAdd(w * y, y, sums[5])};
    }
    return {total(sums[0]), {total(sums[1]), total(sums[2])}, total(sums[3]), total(sums[4]), total(sums[5])};
  }

  /// For each plane, the sum of its values times weight (level + slope . r).
  void sum(const Weights& weights, double level, vfsi::Vec2 slope, std::span<const Plane> planes, Cell cell,
           double* sums) const {
    const auto factor = [&](std::size_t s) {
      return weights.packs[s] * hn::MulAdd(hn::Set(tag, slope.x), hn::LoadU(tag, strips_[s].x.data()),
                                           hn::Set(tag, level + slope.y * strips_[s].y));
    };
    for (std::size_t first = 0; first < planes.size(); first += 2) {
      const std::size_t second = std::min(first + 1, planes.size() - 1);
      std::array both{hn::Zero(tag), hn::Zero(tag)};
      for (std::size_t s = 0; s < strips_.size(); ++s) {
        both = {hn::MulAdd(factor(s), read(planes[first].values, cell, strips_[s]), both[0]),
                hn::MulAdd(factor(s), read(planes[second].values, cell, strips_[s]), both[1])};
      }
      sums[first] = total(both[0]);
      sums[second] = total(both[1]);
    }
  }

 private:
  /// Neighbours side by side, from the offset (di, dj) on. Those beyond the radius have no weight.
  struct Strip {
    alignas(32) std::array<double, lanes> x, weight;
    double y;
    int di, dj;
  };

  static Pack read(const vfsi::ScalarField& field, Cell cell, const Strip& strip) {
    return hn::LoadU(tag, &field(cell.i + strip.di, cell.j + strip.dj));
  }
  static double total(Pack parts) { return hn::GetLane(hn::SumOfLanes(tag, parts)); }

  double radius_ = 0;
  std::vector<Strip> strips_;
};

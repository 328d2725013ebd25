// Extends the map from the solid outwards, layer by layer. Each new cell takes the value there of the plane that fits
// the known cells around it best, each weighted by 1 / r^2.
// A layer counts as known only when it is complete, which keeps mirror symmetry.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "band.hpp"

/// The solid cells that touch the first layer, and that layer: together a closed shell around the surface.
using Shell = std::array<vfsi::Region, 2>;

class Extrapolation {
 public:
  /// Comes with `band.layer` at 0 or unknown, and numbers its layers. The first two planes are the map. Known cells
  /// within `radius`, at most VFSI_WINDOW_MARGIN, take part in a fit.
  Shell extend(const Band& band, std::span<const Plane> planes, int layers, double radius);

 private:
  static constexpr int lanes = 8;
  static constexpr int most_strips = 2 * (2 * VFSI_WINDOW_MARGIN + 1);
  using Lanes = std::array<double, lanes>;

  /// Neighbours side by side, from the offset (di, dj) on. Those beyond the radius have no weight.
  struct Strip {
    alignas(64) Lanes x, weight;
    double y;
    int di, dj;
  };

  void list_strips(double radius);

  vfsi::Region find_rim(const Band& band);
  vfsi::Region find_layer(const Band& band, const vfsi::Region& last, int number);
  void fit(const Band& band, std::span<const Plane> planes, int number, Cell cell) const;

  double radius_ = 0;
  std::vector<Strip> strips_;
  vfsi::Marks solid_;
  Sieve rim_, repeats_;
  std::array<Sieve, 3> layers_;  // the first, and two that the others take in turn
};

// Extends the map from the solid outwards, layer by layer. Each new cell takes the value there of the plane that fits
// the known cells around it best, each weighted by 1 / r^2.
// A layer counts as known only when it is complete, which keeps mirror symmetry.
#pragma once

#include <array>
#include <span>
#include <vector>
#include <vfsi/numerics/solid.hpp>

#include "band.hpp"

/// The solid cells that touch the first layer, and that layer: together a closed shell around the surface.
using Shell = std::array<vfsi::Region, 2>;

class Extrapolation {
 public:
  /// Comes with `band.layer` at 0 or unknown, and numbers its layers. Known cells within `radius`, at most
  /// VFSI_WINDOW_MARGIN, take part in a fit. If there is a field to keep the `fits` in, the first two planes are the
  /// map.
  Shell extend(const Band& band, std::span<const Plane> planes, int layers, double radius,
               const vfsi::Field& fits = {});
  /// Extends other planes by the same fits.
  void extend_again(const Band& band, std::span<const Plane> planes, int layers, double radius,
                    const vfsi::Field& fits);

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
  using Weights = std::array<Lanes, most_strips>;
  void fit(const Band& band, std::span<const Plane> planes, int number, Cell cell) const;
  void refit(const Band& band, std::span<const Plane> planes, int number, Cell cell) const;
  double weighted(const Weights& w, const Plane& plane, Cell cell, double level, vfsi::Vec2 slope) const;
  void use(double radius, const vfsi::Field& fits);

  double radius_ = 0;
  std::array<vfsi::ScalarField, vfsi::Solid::fit_size> fits_;
  std::vector<Strip> strips_;
  vfsi::Marks solid_;
  Sieve rim_, repeats_;
  std::array<Sieve, 3> layers_;  // the first, and two that the others take in turn
};

// Extends the map from the solid outwards, layer by layer. Each new cell takes the value there of the plane that fits
// the known cells around it best, each weighted by 1 / r^2.
// A layer counts as known only when it is complete, which keeps mirror symmetry.
#pragma once

#include <array>
#include <span>
#include <vfsi/numerics/solid.hpp>

#include "band.hpp"
#include "neighbourhood.hpp"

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
  vfsi::Region find_rim(const Band& band);
  vfsi::Region find_layer(const Band& band, const vfsi::Region& last, int number);
  void fit(const Band& band, std::span<const Plane> planes, int number, Cell cell, double* values) const;
  void refit(const Band& band, std::span<const Plane> planes, int number, Cell cell, double* values) const;
  void use(double radius, const vfsi::Field& fits);

  Neighbourhood near_;
  std::array<vfsi::ScalarField, vfsi::Solid::fit_size> fits_;
  vfsi::Marks solid_;
  CellSearch rim_, repeats_;
  std::array<CellSearch, 3> layers_;  // the first, and two that the others take in turn
};

// Carries a scalar by fluxes through the cells' sides, so that a constant stays constant, the total is kept, and no
// value leaves the range that the field has had.
//
// The two axes are swept in turn, in both orders, and the results are averaged. Each sweep carries the cells' volumes
// too, and divides by them. Its fluxes are of fifth order, and are cut only where they would break the range.
#pragma once

#include <array>
#include <vfsi/simulation.hpp>

#include "particles.hpp"

class FluxTransport {
 public:
  /// State: all values that the field has had. Both are 0 until it is first carried.
  struct Range {
    double low, high;
  };

  /// Before the particles are moved, which renews the last velocity.
  void find_fluxes(const vfsi::Simulation& simulation, const Flow& flow);
  /// It overwrites the ghost cells.
  void carry(const vfsi::Simulation& simulation, const CarriedField& field, Range& range);

 private:
  void widen(const vfsi::Simulation& simulation, const CarriedField& field, Range& range) const;
  void fill_ghosts(const vfsi::Grid& grid, int axis, const CarriedField& field, const vfsi::ScalarField& values) const;
  /// Calls store(i, j, value). The cells have been swept along the other axis already, if `Second`.
  template <int Axis, bool Second, class Store>
  void sweep(const vfsi::Simulation& simulation, const vfsi::ScalarField& values, Range range, Store store);

  int substeps_ = 1;
  vfsi::VectorField flux_;     // in one substep, through the right side and the top of each cell
  vfsi::VectorField volumes_;  // after a sweep along each axis
  std::array<vfsi::Buffer, 4> buffers_;
};

// The field `density`, for outputs and other stages. The solve does not use it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/windows.hpp>

class DensityField {
 public:
  void lay(const vfsi::Simulation& simulation, const vfsi::Field& density,
           const vfsi::PerBody<vfsi::ScalarField>& level_set) {
    const vfsi::Grid grid = simulation.grid();
    const double fluid = simulation.fluid().density;
    const vfsi::ScalarField rho = density[0];
    // A checkpoint may have had other densities.
    const bool fresh = next_step_ != simulation.clock().step || restores_ != simulation.restores();
    restores_ = simulation.restores();
    next_step_ = simulation.dt() > 0 ? simulation.clock().step + 1 : -1;
    if (fresh) {
      uneven_ = simulation.bodies(VFSI_ELASTIC);
      std::erase_if(uneven_, [&](const vfsi::Body& body) { return body->density == fluid; });
      density.background() = fluid;
      laid_ = grid.box;
    }
    simulation.for_each_cell(intersection(laid_, grid.box), [=](int i, int j) { rho(i, j) = fluid; });
    laid_ = {};
    const auto cells = [&](const vfsi::Body& body) { return body.cells(grid, VFSI_WINDOW_MARGIN); };
    for (const vfsi::Body& body : uneven_) {
      for_each_image(grid, cells(body), grid.box,
                     [&](const vfsi::Box& part, int di, int dj) { laid_ = hull(laid_, part.shifted(di, dj)); });
    }
    scatter(simulation, uneven_, cells, [&](const vfsi::Body& body) {
      return [rho, phi = level_set[body], excess = body->density - fluid, h = grid.h](int i, int j, int I, int J) {
        rho(I, J) += excess * vfsi::solid_fraction(phi(i, j), h);
      };
    });
  }

 private:
  std::vector<vfsi::Body> uneven_;
  vfsi::Box laid_;  // all else holds only the fluid
  std::int64_t next_step_ = -1, restores_ = 0;
};

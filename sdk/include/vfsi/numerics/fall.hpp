// A body at rest has no speed to limit the step. It should not fall through a cell in one.
#pragma once

#include <algorithm>
#include <cmath>
#include <vfsi/simulation.hpp>

namespace vfsi {

/// In limit(). Either its inertia or the fluid's viscosity may be what holds it back.
inline void limit_fall(const Simulation& simulation, const Body& body) {
  const Fluid fluid = simulation.fluid();
  const double weight = std::abs(body->density - fluid.density) * body->rest_area * norm(fluid.gravity);
  if (weight == 0 || fluid.inertia == 0) return;  // with no inertia, it has its speed from the start
  const double cell = simulation.clock().cfl * simulation.grid().h;
  const double acceleration = weight / (std::max(body->density, fluid.density) * body->rest_area);
  simulation.limit_step("free fall", std::max(0.5 * std::sqrt(cell / acceleration), cell * fluid.viscosity / weight));
}

}  // namespace vfsi

// The ghost cells of the stream function and the velocity.
#pragma once

#include <algorithm>
#include <vfsi/numerics/sides.hpp>

namespace vfsi::detail {

/// Of a flow with no uniform part and no open side: images across seams, and of the other sign behind walls. Beyond an
/// unbounded side the first layer is given, and the rest are extrapolated.
inline void extend_streamfunction(const Grid& grid, const ScalarField& psi, int ghosts) {
  const auto is_unbounded = [&](int axis) {
    return grid.side(axis, 0) == Side::unbounded || grid.side(axis, 1) == Side::unbounded;
  };
  const int first_axis = is_unbounded(0) ? 0 : 1;
  for (const int axis : {first_axis, 1 - first_axis}) {
    const int corners = axis == first_axis ? 0 : ghosts;
    for (int which = 0; which < 2; ++which) {
      const Edge edge = edges(grid)[2 * axis + which];
      for (int n = edge.begin - corners; n < edge.end + corners; ++n) {
        for (int g = 1; g <= ghosts; ++g) {
          double& ghost = edge.at(psi, n, -g);
          if (edge.side == Side::periodic) {
            ghost = edge.at(psi, n, grid.box.count(axis) - g);
          } else if (is_wall(edge.side)) {
            ghost = -edge.at(psi, n, g - 1);
          } else if (g > 1 || n < edge.begin || n >= edge.end) {
            ghost = 2 * edge.at(psi, n, 1 - g) - edge.at(psi, n, 2 - g);
          }
        }
      }
    }
  }
}

/// Beyond an unbounded side or an outflow the velocity stays as it is. Behind a wall or an inflow it is the image that
/// meets the side's own.
inline void extend_velocity(const Simulation& simulation, const ScalarField& psi, const VectorField& velocity,
                            int ghosts) {
  for (const Edge& edge : edges(simulation.grid())) {
    if (edge.side == Side::periodic) continue;
    const auto speeds = wall_speeds(simulation, edge);
    const ScalarField normal = velocity[edge.axis];
    const ScalarField tangent = velocity[1 - edge.axis];
    const int corners = edge.axis == 1 ? ghosts : 0;
    simulation.for_each_row({0, edge.begin - corners, 2 * ghosts, edge.end + corners}, [&](int n) {
      const int own = std::clamp(n, edge.begin, edge.end - 1);
      const double speed = speeds[own - edge.begin];
      const double through =
          edge.side == Side::inflow ? -edge.inward() * flow_on_side(edge, own, psi, simulation.grid().h).x : 0;
      for (int g = 1; g <= ghosts; ++g) {
        const int source = has_given_flux(edge.side) ? g - 1 : 0;
        const double across = edge.at(normal, n, source);
        edge.at(normal, n, -g) = has_given_flux(edge.side) ? 2 * through - across : across;
        const double along = edge.at(tangent, n, source);
        edge.at(tangent, n, -g) = is_no_slip(edge.side) ? 2 * speed - along : along;
      }
    });
  }
}

}  // namespace vfsi::detail

// How a rigid body takes hold of the fluid that fills it, and what a body counts for in the density.
#pragma once

#include <vfsi/numerics/faces.hpp>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/simulation.hpp>

namespace vfsi {

/// The density of what a body sits in: the fluid, or the elastic body around a pin.
inline double surrounding_density(const Simulation& simulation, const Body& body) {
  return body->embedded_in < 0 ? simulation.fluid().density : simulation.body(body->embedded_in)->density;
}

/// The density that a body has in the field `density`. For a rigid one, `projection` decides.
inline double density_in_mixture(const Simulation& simulation, const Body& body, Values<1> mixture_density) {
  if (body.elastic()) return body->density;
  return mixture_density ? mixture_density[0] : surrounding_density(simulation, body);
}

/// What a body adds to the field `density`, over what it sits in.
inline double excess_density(const Simulation& simulation, const Body& body, Values<1> mixture_density) {
  return density_in_mixture(simulation, body, mixture_density) - surrounding_density(simulation, body);
}

/// The half-width of a body's edge in the field `density`.
inline double blend_width(const Grid& grid, const Body& body, Values<1> edge_width, Values<2> penalty) {
  return body.elastic() ? edge_width[0] : std::max(penalty ? penalty[0] : 0, grid.h);
}

/// The share of its difference from the body's value that a point loses in a step: all of it inside. Just outside, a
/// five-point Laplacian takes the body's value to lie a whole cell away though the surface is nearer, and this adds
/// the diffusion that it thus misses. So the surface is placed to second order, whatever the step.
/// `fourier` is diffusivity * dt / h^2, and phi(di, dj) the level set at the point and its neighbours.
template <class LevelSet>
double sharp_mask(double fourier, LevelSet phi) {
  const auto depth = [&](int di, int dj) { return phi(di, dj) < 0 ? -phi(di, dj) : 0; };
  const double pull = fourier * ((depth(1, 0) + depth(-1, 0)) + (depth(0, 1) + depth(0, -1)));
  const double outside = phi(0, 0) > 0 ? phi(0, 0) : 0;
  return outside > 0 ? pull / (outside > 0 ? outside + pull : 1) : 1;
}

/// The settings of `penalization`, which it shares as the two numbers `penalty`.
struct Penalty {
  double width;   // of the mollified edge; 0 for a sharp one
  double lambda;  // the rate of relaxation; 0 for at once

  static Penalty of(Values<2> shared) { return {shared[0], shared[1]}; }
};

/// Fills `mask` with the share of its difference from the body's value that each point loses in a step. phi(i, j) is
/// the level set at the points.
template <class LevelSet>
void fill_mask(const Simulation& simulation, LevelSet phi, Penalty penalty, double fourier, const ScalarField& mask) {
  if (penalty.width > 0) {
    simulation.for_each_cell(mask.box(), [=](int i, int j) { mask(i, j) = mollified_step(phi(i, j), penalty.width); });
  } else {
    simulation.for_each_cell(mask.box(), [=](int i, int j) {
      mask(i, j) = sharp_mask(fourier, [&](int di, int dj) { return phi(i + di, j + dj); });
    });
  }
  if (penalty.lambda == 0) return;
  simulation.for_each_cell(mask.box(), [mask, stiffness = penalty.lambda * simulation.dt()](int i, int j) {
    mask(i, j) = stiffness * mask(i, j) / (1 + stiffness * mask(i, j));
  });
}

/// The same for the slip on a rigid body's faces.
inline void fill_mask(const Simulation& simulation, const Body& body, const ScalarField& level_set, Penalty penalty,
                      const VectorField& mask) {
  const double viscosity =
      body->embedded_in < 0 ? simulation.fluid().viscosity : simulation.body(body->embedded_in)->viscosity;
  const double spread = viscosity / surrounding_density(simulation, body) * simulation.dt();
  for (int axis = 0; axis < 2; ++axis) {
    const auto phi = [=](int i, int j) { return face_value(level_set, axis, i, j); };
    fill_mask(simulation, phi, penalty, spread / square(simulation.grid().h), mask[axis]);
  }
  clear_off_grid(simulation, mask);
}

}  // namespace vfsi

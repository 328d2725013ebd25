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

/// The half-width of a body's edge in the field `density`. A heavy body's is up to 1.5 cells wider than that of its
/// stress, which would else fling the light cells at the rim about.
inline double blend_width(const Simulation& simulation, const Body& body, Values<1> edge_width, Values<2> penalty) {
  const double h = simulation.grid().h;
  if (body.rigid()) return std::max(penalty ? penalty[0] : 0, h);
  return edge_width[0] + h * std::clamp(std::log10(0.25 * body->density / simulation.fluid().density), 0.0, 1.5);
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

/// Gives the fluid within rigid bodies the velocity scale * change_of(body), which lies on the faces. `applied_impulse`
/// is that of `pressure`, or empty.
template <class ChangeOf>
void push_fluid(const Simulation& simulation, const std::vector<Body>& bodies, double scale, ChangeOf change_of,
                const ScalarField& vorticity, const VectorField& applied_impulse,
                const PerBody<Values<1>>& mixture_density) {
  const Grid grid = simulation.grid();
  const auto cells = [&](const Body& body) { return body.cells(grid, VFSI_WINDOW_MARGIN - 1); };
  scatter(simulation, bodies, cells, [&](const Body& body) {
    return [=, dv = change_of(body)](int i, int j, int I, int J) {
      vorticity(I, J) += scale * face_curl(dv, i, j, grid.h);
    };
  });
  if (const VectorField flow(simulation.field(solved_flow_name).raw()); flow) {
    scatter(simulation, bodies, cells, [&](const Body& body) {
      return [=, dv = change_of(body)](int i, int j, int I, int J) { flow.add(I, J, scale * dv(i, j)); };
    });
  }
  if (!applied_impulse) return;
  scatter(simulation, bodies, cells, [&](const Body& body) {
    return [=, dv = change_of(body), factor = scale * density_in_mixture(simulation, body, mixture_density[body])](
               int i, int j, int I, int J) { applied_impulse.add(I, J, factor * centre_value(dv, i, j)); };
  });
}

}  // namespace vfsi

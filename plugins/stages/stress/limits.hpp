// How long a step may be while viscosity and elasticity are explicit, and how long once they are not.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>
#include <vfsi/numerics/neighbours.hpp>
#include <vfsi/numerics/pace.hpp>
#include <vfsi/numerics/viscous_step.hpp>
#include <vfsi/numerics/windows.hpp>

/// A body's slow motion: the means of its velocity times 1, a, b, a^2, a b and b^2, of the material point (a, b).
struct SlowMotion {
  static constexpr int count = 12;
  std::array<double, count> moments{};
  double flow_speed = 0;  // the greatest around it
};
using BodyPace = vfsi::Pace<SlowMotion::count>;

inline SlowMotion motion_of(const vfsi::Simulation& simulation, const vfsi::Body& body,
                            const vfsi::VectorField& velocity, const vfsi::ScalarField& phi,
                            const vfsi::VectorField& xi) {
  const vfsi::Grid grid = simulation.grid();
  // A few hundred cells show it as well as all.
  const int stride = std::max(static_cast<int>(std::sqrt(body->rest_area) / grid.h / 24), 1);
  const vfsi::Box cells = body.cells(grid);
  const auto first = [&](int begin) { return begin + ((-begin) % stride + stride) % stride; };
  SlowMotion motion;
  double total = 1e-9;
  for (int j = first(cells.j0); j < cells.j1; j += stride) {
    for (int i = first(cells.i0); i < cells.i1; i += stride) {
      const vfsi::Vec2 v = velocity(grid.inside(0, i), grid.inside(1, j));
      motion.flow_speed = std::max({motion.flow_speed, std::abs(v.x), std::abs(v.y)});
      if (phi(i, j) >= 0) continue;
      const double weight = std::min(-phi(i, j) / (stride * grid.h), 2.0);
      const auto [a, b] = (xi(i, j) - body.rest_centroid()) / (0.5 * body->rest_radius);
      const std::array shapes{1.0, a, b, a * a - 1, a * b, b * b - 1};
      for (std::size_t n = 0; n < shapes.size(); ++n) {
        motion.moments[2 * n] += weight * shapes[n] * v.x;
        motion.moments[2 * n + 1] += weight * shapes[n] * v.y;
      }
      total += weight;
    }
  }
  for (double& moment : motion.moments) moment /= total;
  return motion;
}

class Limits {
 public:
  Limits(const vfsi::Simulation& simulation, const vfsi::PerBody<vfsi::Values<1>>& excess_energy,
         std::optional<double> wave_cfl)
      : fluid_density_(simulation.fluid().density),
        wave_cells_(std::min(wave_cfl.value_or(2 * most_wave_cells * simulation.clock().cfl), most_wave_cells)),
        viscous_dt_(explicit_viscous_step(simulation, excess_energy)) {
    const vfsi::Grid grid = simulation.grid();
    double solid_cells = 0;
    bool rigid = false;
    for (const vfsi::Body& body : simulation.bodies()) {
      densities_.push_back(inertial_density(simulation, body, excess_energy));
      rigid = rigid || body.rigid();
      solid_cells += body.elastic() ? body->rest_area / vfsi::square(grid.h) : 0;
    }
    allow_for_clamps(simulation);

    // As measured on the shipped cases. Rigid bodies already make an explicit step iterate.
    const double plain_step = static_cast<double>(grid.box.cells()) * (rigid ? 2 : 1) + 8 * solid_cells;
    elastic_price_ = 3 + 300 * solid_cells / plain_step;
  }

  double density_of(const vfsi::Body& body) const { return densities_[body.index()]; }

  /// Whoever applies the fluid's viscosity knows what that costs, and how long a step may then be.
  void limit_viscosity(const vfsi::Simulation& simulation) const {
    if (viscous_dt_ > 0 && viscous_dt_ < HUGE_VAL)
      simulation.limit_explicit_step("viscosity", viscous_dt_, HUGE_VAL, 1);
  }
  bool viscosity_is_implicit(const vfsi::Simulation& simulation) const { return simulation.exceeds(viscous_dt_); }

  void limit_waves(const vfsi::Simulation& simulation, const vfsi::Body& body, double modulus, const SlowMotion& motion,
                   BodyPace::Memory pace) const {
    if (modulus == 0) return;
    const double dt = elastic_dt(simulation, body, modulus);
    const BodyPace::Floor floor{unnoticed * motion.flow_speed, jitter_of(body, simulation.grid().h)};
    double longest = BodyPace(pace, swing_angle, {viscous_dt_, 2}).longest_step(simulation, motion.moments, floor, dt);
    const double settling = jolted_lengths_[body.index()] * std::sqrt(density_of(body) / modulus);
    if (simulation.time() < settling_steps * settling) longest = std::max(longest, settling);
    simulation.limit_explicit_step("shear waves", dt, longest, elastic_price_);
  }
  bool elasticity_is_implicit(const vfsi::Simulation& simulation, const vfsi::Body& body, double modulus) const {
    return simulation.exceeds(elastic_dt(simulation, body, modulus));
  }

 private:
  /// The scheme is stable up to one cell within a body, less what its edge and the viscosity take.
  static constexpr double most_wave_cells = 0.7;
  /// Of the edge's room for the shortest waves, what the longest explicit step of viscosity takes.
  static constexpr double viscous_part = 0.7;
  /// Of a swing in one implicit step. Its frequency is then 0.5% low.
  static constexpr double swing_angle = 0.14;
  /// A body's motion is not followed below this share of the speed of the flow around it.
  static constexpr double unnoticed = 0.01;
  /// A stream that starts at once makes a clamped, slender body ring along its length. So many steps damp that.
  static constexpr int settling_steps = 30;

  /// Where a rigid body takes its place, a solid has all of its stiffness and a third of its mass, besides what the
  /// fluid or that body adds.
  void allow_for_clamps(const vfsi::Simulation& simulation) {
    clamp_factors_.assign(simulation.body_count(), 1.0);
    jolted_lengths_.assign(simulation.body_count(), 0.0);
    vfsi::NeighbourSearch search;
    for (const vfsi::Neighbours& pair : search.find(simulation.grid(), simulation.bodies())) {
      const vfsi::Body& soft = pair.first.elastic() ? pair.first : pair.second;
      const vfsi::Body& hard = pair.first.elastic() ? pair.second : pair.first;
      if (!soft.is_clamped_to(hard)) continue;
      const double of_pin = hard->density * std::sqrt(hard->rest_area) / (8 * simulation.grid().h);
      const double added = hard.motion().is_free() ? std::min(of_pin, fluid_density_) : fluid_density_;
      double& factor = clamp_factors_[soft.index()];
      factor = std::min(factor, std::sqrt(1.0 / 3 + added / density_of(soft)));

      if (viscous_dt_ == 0 || hard.motion().is_free() || !starts_in_stream(simulation, hard)) continue;
      // A cantilever of thickness T and length L swings at 2 c T / L^2, and one with two clamps six times as fast.
      const double length = soft->rest_radius + norm(soft.rest_centroid() - hard.rest_centroid());
      const double thickness = soft->rest_area / (2 * soft->rest_radius);
      const double crossed = 0.25 * swing_angle * length * length / thickness;
      double& jolted = jolted_lengths_[soft.index()];
      jolted = jolted == 0 ? crossed : std::min(jolted, crossed) / 6;
    }
  }

  static bool starts_in_stream(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    const auto flows = [grid = simulation.grid()](const vfsi::Edge& edge) {
      const auto speeds = along(grid, edge, grid.inflow_velocity(edge.axis, edge.which), 0)[edge.axis];
      return std::any_of(speeds.begin(), speeds.end(), [](double speed) { return speed != 0; });
    };
    return body.velocity() != simulation.fluid().free_stream(0) ||
           std::ranges::any_of(vfsi::edges(simulation.grid()), flows);
  }

  /// Where viscosity outweighs inertia, waves give way to a creep at the rate G / mu, on any grid. Where both are
  /// explicit they push the shortest waves the same way, and so share one limit.
  double elastic_dt(const vfsi::Simulation& simulation, const vfsi::Body& body, double modulus) const {
    if (modulus == 0) return HUGE_VAL;
    const double speed = std::sqrt(modulus / density_of(body));
    const double waves = wave_cells_ * simulation.grid().h / speed * clamp_factors_[body.index()];
    const double creep = 0.5 * wave_cells_ * std::min(body->viscosity, simulation.fluid().viscosity) / modulus;
    if (viscous_dt_ == 0) return std::max(creep, 1e-3 * wave_cells_ * simulation.fluid().viscosity / modulus);
    const double friction = 0.5 * viscous_part * waves / viscous_dt_;
    const double shared = waves / (std::sqrt(1 + friction * friction) + friction);
    return shared > viscous_dt_ ? std::max(waves, creep) : shared;
  }

  double fluid_density_;
  double wave_cells_, viscous_dt_, elastic_price_ = 1;
  std::vector<double> densities_;
  std::vector<double> clamp_factors_;   // by which each body's explicit step is shorter
  std::vector<double> jolted_lengths_;  // that a wave crosses in each of the steps that settle a body; or 0
};

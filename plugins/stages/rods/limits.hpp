// Any step is stable for a rod, however stiff. These limits only see to it that the steps follow its motion.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "elasticity.hpp"

class RodLimits {
 public:
  RodLimits(const vfsi::Simulation& simulation, const RodState& state, Elasticity& elasticity)
      : simulation_(simulation),
        state_(state),
        rod_(state.rod),
        elasticity_(elasticity),
        h_(simulation.grid().h),
        way_(simulation.clock().cfl * h_) {}

  /// `flow_speed` is the greatest around the rod.
  void declare(double flow_speed) const {
    double speed = 0;
    double turning = 0;
    for (int k = 0; k < rod_.segments(); ++k) {
      speed = std::max({speed, norm(rod_.velocity(k)), norm(rod_.velocity(k + 1))});
      const Vec2 segment = rod_.segment(k);
      turning =
          std::max(turning, std::abs(cross(segment, rod_.velocity(k + 1) - rod_.velocity(k))) / dot(segment, segment));
    }
    simulation_.limit_rate("rod's speed", speed, way_);
    simulation_.limit_rate("rod's turning", turning, most_turn * simulation_.clock().cfl);

    // A step that the user has fixed is taken as it is.
    const double longest = state_.memory->begun != 0 ? next_step(std::max(speed, flow_speed)) : first_step();
    if (longest < HUGE_VAL) simulation_.limit_explicit_step("rod's motion", longest, longest, 1);
    if (simulation_.steady()) simulation_.limit_step("rod's motion", longest);  // or its length would drift on the way
  }

 private:
  /// In radians, for each unit of `cfl`.
  static constexpr double most_turn = 0.3;
  /// Of a swing in one step. Its frequency is then about 0.5% low.
  static constexpr double swing_angle = 0.1;
  /// Of a step over the one before, at the start and after a muscle's jerk. The speed is known only once it is taken.
  static constexpr double growth = 1.5;
  /// A rod's motion is not followed below this share of its speed or the flow's, nor a swing below this share of a
  /// cell.
  static constexpr double unnoticed = 0.01, jitter = 0.1;
  /// That share is of the way that they may have come, if under a cell; but of no less than this, or rounding would
  /// show.
  static constexpr double least_move = 1e-4;

  /// At rest it has no speed to go by, but its strain, its weight and its muscle.
  double first_step() const {
    double dt = std::min(time_to_move(elasticity_.energy(state_) + slack_energy()), time_to_fall());
    for (double trial = 0x1p-60; has_muscle() && trial < std::min(dt, simulation_.clock().end); trial *= 2) {
      if (pull_of_muscle(trial).way > 1e-4 * h_)
        dt = std::min(dt, std::max(trial, time_to_move(pull_of_muscle(trial).energy)));
    }
    // With no inertia a stiff rod's forces jump at the start, and half of the first step's work is missed.
    return simulation_.fluid().inertia > 0 ? dt : dt / 32;
  }

  double next_step(double speed) const {
    const double grown = growth * simulation_.clock().full_dt;
    const double moved = speed * simulation_.time();
    const RodPace::Floor floor{unnoticed * speed, jitter * std::clamp(moved, least_move * h_, h_)};
    const RodPace pace(RodPace::Memory(state_.memory->pace), swing_angle);
    RodMemory& memory = *state_.memory;
    double dt = pace.longest_step(simulation_, slow_motion(), floor, grown);
    if (memory.cut_step > 0) dt = std::min(dt, memory.cut_step + (growth - 1) * (simulation_.time() - memory.cut_time));
    while (has_muscle()) {
      const Pull pull = pull_of_muscle(dt);
      if (pull.way <= 2 * way_ || dt <= time_to_move(pull.energy)) break;
      memory.cut_step = dt *= 0.7;
      memory.cut_time = simulation_.time();
    }
    return dt;
  }

  /// The mean velocities of five stretches that overlap.
  std::array<double, 10> slow_motion() const {
    std::array<double, 10> means{};
    for (int node = 0; node < rod_.nodes(); ++node) {
      const double place = 4.0 * node / (rod_.nodes() - 1);
      const auto first = static_cast<std::size_t>(std::min(place, 3.0));
      for (const std::size_t n : {first, first + 1}) {
        const Vec2 share = (1 - std::abs(place - static_cast<double>(n))) * 4 / rod_.nodes() * rod_.velocity(node);
        means[2 * n] += share.x;
        means[2 * n + 1] += share.y;
      }
    }
    return means;
  }

  /// In less than this, so much energy cannot move even one node by the way that is allowed.
  double time_to_move(double energy) const {
    const vfsi::Fluid fluid = simulation_.fluid();
    const double rounding =
        1e-10 * (rod_->tension * state_.length + elasticity_.bending.steepest() * 1e-10 / state_.length);
    if (energy <= rounding) return HUGE_VAL;
    const double mass = fluid.inertia * (fluid.density * h_ + rod_->mass) * h_;
    return std::max(way_ * std::sqrt(mass / (2 * energy)), way_ * way_ * fluid.viscosity / (2 * energy));
  }

  double time_to_fall() const {
    const vfsi::Fluid fluid = simulation_.fluid();
    const double weight = rod_->mass * norm(fluid.gravity);
    if (weight == 0) return HUGE_VAL;
    return std::max(0.5 * fluid.inertia * std::sqrt(way_ * (fluid.density * h_ + rod_->mass) / weight),
                    way_ * fluid.viscosity / (weight * state_.length));
  }

  /// What the tension at rest would give up, if the rod were as short as its ends or its area allow.
  double slack_energy() const {
    if (rod_->stretch_stiffness == nullptr) return 0;
    const bool loose = rod_.has_ends() && (rod_->ends[0].hold == VFSI_FREE_END || rod_->ends[1].hold == VFSI_FREE_END);
    const double sides = rod_.segments();
    const double least = rod_.is_membrane() ? std::sqrt(4 * sides * std::tan(std::numbers::pi / sides) * rod_.area())
                                            : norm(rod_.position(rod_.segments()) - rod_.position(0));
    return rod_->tension * (rod_.length() - (loose ? 0 : least));
  }

  bool has_muscle() const {
    return rod_->curvature != nullptr && (rod_->curvature->uses & (2U | VFSI_USES_CONTROL)) != 0;
  }

  struct Pull {
    double way;     // that the rod would move, if it followed at once
    double energy;  // that it would gain, if it did not move
  };

  /// Of the change in the curvature at rest over a step.
  Pull pull_of_muscle(double dt) const {
    const std::vector<double>& curvature = elasticity_.rest_curvature(rod_, simulation_.time() + dt);
    const auto change = [&](int node) { return curvature[node] - state_.nodes[node].rest_curvature; };
    const auto for_each_offset = [&](double angle, auto visit) {
      double offset = 0;
      for (int k = 0; k < rod_.segments(); ++k) {
        angle += change(k) * state_.shares[k];
        visit(offset += angle * state_.lengths[k]);
      }
      return offset;
    };
    // Unless its start is clamped, it is measured from the chord.
    const double lean = rod_->ends[0].hold == VFSI_CLAMPED_END ? 0 : -for_each_offset(0, [](double) {}) / state_.length;
    Pull pull{};
    for_each_offset(lean, [&](double offset) { pull.way = std::max(pull.way, std::abs(offset)); });
    for (int node = 0; node < rod_.nodes(); ++node)
      pull.energy += 0.5 * elasticity_.bending.slope[node] * vfsi::square(change(node)) * state_.shares[node];
    return pull;
  }

  const vfsi::Simulation& simulation_;
  const RodState& state_;
  const vfsi::Rod& rod_;
  Elasticity& elasticity_;
  double h_;
  double way_;  // that a node may go in a step
};

// The budget of energy:  held(t) - held(0) = supplied - dissipated + residual.
//
// The fluid's share of `held` is half the integral of rho psi omega, which counts the flow beyond unbounded sides too,
// and is taken in the frame of the free stream.
#pragma once

#include <algorithm>

#include "term_work.hpp"

namespace poisson {

using namespace vfsi;

class EnergyAudit {
 public:
  enum Memory { last_dissipated, last_supplied, at_start, most, size };

  EnergyAudit(Values<Budget::size> budget, Values<size> memory) : budget_(budget), memory_(memory) {}

  void open(double held) const {
    memory_[at_start] = held;
    budget_[Budget::dissipated] = budget_[Budget::supplied] = 0;
  }

  /// By the trapezoidal rule, but for a first step, before which the power is not known.
  void add(const Power& power, double dt, bool first) const {
    const auto mean = [&](double now, Memory last) { return first ? now : 0.5 * (now + memory_[last]); };
    budget_[Budget::dissipated] += dt * mean(power.dissipated, last_dissipated);
    budget_[Budget::supplied] += dt * mean(power.supplied, last_supplied);
    memory_[last_dissipated] = power.dissipated;
    memory_[last_supplied] = power.supplied;
  }

  void close(const Simulation& simulation, double held) const {
    // The grid takes some energy from any flow with sharp layers, and should give none. A loss is not judged early
    // in the run, nor while a drive sets in, since the error of a few steps may then be all the energy that there is.
    constexpr double most_gain = 0.05;
    constexpr double most_loss = 0.25;
    budget_[Budget::held] = held;
    budget_[Budget::residual] = held - memory_[at_start] + budget_[Budget::dissipated] - budget_[Budget::supplied];
    const double most_before = memory_[most];
    memory_[most] =
        std::max({memory_[most], std::abs(memory_[at_start]), std::abs(held) + budget_[Budget::dissipated]});
    const double residual = budget_[Budget::residual];
    if (simulation.steady() || std::abs(residual) < noise(simulation)) return;
    const double end = simulation.clock().end;
    const bool sets_in = memory_[most] > (1 + most_loss) * most_before && simulation.time() < (1 - 1e-6) * end;
    if (residual > most_gain * memory_[most]) {
      simulation.warn(
          "the run has gained over 5% of its energy from no known source, as the column 'energy_residual' shows; "
          "use more cells or lower cfl in <time>, unless a stage of your own adds it");
    } else if (-residual > most_loss * memory_[most] && simulation.time() > 0.25 * end && !sets_in) {
      simulation.warn(
          "the run has lost over 25% of its energy by no known cause, as the column 'energy_residual' shows; "
          "use more cells or a larger domain, unless a stage of your own takes it");
    }
  }

 private:
  /// What rounding alone may leave in a strain energy or a stream, and the sheet of one cell on a wall if that, or an
  /// inflow, starts at once.
  double noise(const Simulation& simulation) const {
    const Grid grid = simulation.grid();
    const Vec2 stream = simulation.fluid().free_stream(simulation.time());
    double scale = inertial_density(simulation) * dot(stream, stream) * grid.length(0) * grid.length(1);
    for (int n = 0; n < simulation.body_count(); ++n) {
      const Body body = simulation.body(n);
      if (body.elastic()) scale += body.material().rest_modulus(body.rest_centroid()) * body->rest_area;
    }
    for (int n = 0; n < simulation.rod_count(); ++n)
      scale += 1e6 * simulation.rod(n)->tension * simulation.rod(n).length();
    double sheets = 0;
    const double of_cell = grid.has_open_side() ? memory_[at_start] / static_cast<double>(grid.box.cells()) : 0;
    for (const Edge& edge : edges(grid)) {
      for (const double speed : wall_speeds(simulation, edge))
        sheets += simulation.fluid().density * square(speed * grid.h) + (is_no_slip(edge.side) ? 2 * of_cell : 0);
    }
    return 1e-12 * scale + sheets;
  }

  Values<Budget::size> budget_;
  Values<size> memory_;
};

}  // namespace poisson

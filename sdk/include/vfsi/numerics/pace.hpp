// An implicit term is stable for any step, but right only if the steps follow the motion. This watches a few numbers q
// that show the motion, and gives the step over which they turn by a given angle:
//
//   dt = angle / sqrt(|d2q/dt2| / |q|).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vfsi/simulation.hpp>

namespace vfsi {

template <int Count>
class Pace {
 public:
  /// The stage keeps this, so that a resumed run takes the same steps.
  using Memory = Values<2 * Count + 6>;

  /// The change to implicit diffusion is a jolt of the scheme, and not of the motion. Until it has died down it cuts
  /// the step to no less than `least_steps` explicit ones. Else the change would be undone, and recur.
  struct Diffusion {
    double explicit_dt, least_steps;
  };

  Pace(Memory memory, double angle, Diffusion diffusion = {HUGE_VAL, 0})
      : memory_(memory), angle_(angle), diffusion_(diffusion) {}

  /// What is too small to follow: a size of q, and for a velocity also the distance of a swing.
  struct Floor {
    double size = 0, distance = 0;
  };

  /// In limit(). Steps grow from `first_dt` as the motion allows.
  double longest_step(const Simulation& simulation, const std::array<double, Count>& now, Floor floor,
                      double first_dt) const {
    const vfsi_clock& clock = simulation.clock();
    const double elapsed = clock.time - memory_[last_time];
    if (memory_[longest] == 0 || elapsed >= most_cut * memory_[longest]) update(simulation, now, floor, first_dt);
    return memory_[longest];
  }

 private:
  enum { last_time = 2 * Count, last_interval, longest, size, greatest, implicit_looks };
  /// Both sides of the quotient pass through zero in a swing, so each fades by no more than this in a step.
  static constexpr double fading = 0.87;
  /// Motion that has died down to this share of its greatest is followed less and less.
  static constexpr double spent = 0.01;
  /// A jolt is past by the time that it is seen, so it shortens the next step by no more than this. Looks are at
  /// least this share of a step apart too, since over a shorter time they would see noise.
  static constexpr double most_cut = 0.4;
  /// That the jolt of implicit diffusion takes to die down, in a stiff body.
  static constexpr double settling_looks = 16;

  void update(const Simulation& simulation, const std::array<double, Count>& now, Floor floor, double first_dt) const {
    const double time = simulation.time();
    const bool fresh = memory_[longest] == 0;
    const double interval = fresh ? 0 : time - memory_[last_time];
    double bend = 0;
    double squared_size = 0;
    for (int n = 0; n < Count; ++n) {
      const double slope = fresh ? 0 : (now[n] - memory_[n]) / interval;
      bend += square(slope - std::exchange(memory_[Count + n], slope));
      squared_size += square(memory_[n] = now[n]);
    }
    memory_[last_time] = time;
    memory_[greatest] = std::max(memory_[greatest], std::sqrt(squared_size));
    memory_[size] = std::max({std::sqrt(squared_size), fading * memory_[size], spent * memory_[greatest], floor.size});
    const double span = 0.5 * (interval + std::exchange(memory_[last_interval], interval));
    double seen = HUGE_VAL;
    if (!fresh && bend > 0) {
      const double allowed = square(angle_) * span / std::sqrt(bend);
      seen = std::max(std::sqrt(allowed * memory_[size]), std::cbrt(allowed * floor.distance));
    }
    const double looks = memory_[implicit_looks] =
        simulation.exceeds(diffusion_.explicit_dt) ? memory_[implicit_looks] + 1 : 0;
    if (looks > 0 && looks <= settling_looks)
      seen = std::max(seen, std::min(memory_[longest], diffusion_.least_steps * diffusion_.explicit_dt));
    memory_[longest] = fresh ? first_dt : std::min(std::max(seen, most_cut * interval), memory_[longest] / fading);
  }

  Memory memory_;
  double angle_;
  Diffusion diffusion_;
};

/// A body that crosses cells is jolted by each, and then quivers by less than this.
inline double jitter_of(const Body& body, double h) {
  return std::min(0.1 * h, norm(body.centroid() - body.rest_centroid()));
}

/// The pace of a field of the grid with one or two components, from a lattice of cells that stays put if the grid
/// moves.
inline constexpr int pace_lattice = 12;
using FlowPace = Pace<2 * pace_lattice * pace_lattice>;

/// The field's size is taken from `level`. One with two components is a velocity.
inline double longest_diffusive_step(const Simulation& simulation, const VectorField& field, double level,
                                     FlowPace::Memory memory, double first_dt) {
  const Box box = field.box();
  const auto cell = [&](int axis, int k) {
    const int count = box.count(axis);
    return box.begin(axis) + (((2 * k + 1) * count / (2 * pace_lattice) - box.begin(axis)) % count + count) % count;
  };
  std::array<double, std::size_t{2} * pace_lattice * pace_lattice> samples{};
  for (int n = 0; n < static_cast<int>(samples.size()); n += field.y ? 1 : 2)
    samples[n] = field[n % 2](cell(0, n / 2 % pace_lattice), cell(1, n / 2 / pace_lattice)) - level;
  double jitter = 0;
  for (int n = 0; field.y && n < simulation.body_count(); ++n)
    jitter = std::max(jitter, jitter_of(simulation.body(n), simulation.grid().h));
  constexpr double dearest_price = 10;  // of implicit diffusion
  return FlowPace(memory, 0.1, {first_dt, dearest_price})
      .longest_step(simulation, samples, {0, pace_lattice * jitter}, first_dt);
}

}  // namespace vfsi

// What stages show the kernel, for it to estimate the error of a step.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vfsi/simulation.hpp>

namespace vfsi {

/// The noise in the displacement of something that has come so far. Each cell that it crosses jolts it, and it then
/// quivers by a part of one. Even at rest there is rounding.
inline double grid_noise(double moved, double h) { return std::clamp(0.05 * moved, 1e-5 * h, 0.25 * h); }

/// An elastic body's edge is jolted as soon as it moves at all.
inline double grid_noise(const Body& body, double h) {
  const double moved = norm(body.centroid() - body.rest_centroid());
  return grid_noise(body.elastic() ? 20 * moved : moved + std::abs(body->displacement[2]) * body->rest_radius, h);
}

inline double grid_noise(const Rod& rod, double h) {
  double squared = 0;
  for (int node = rod.nodes() - 1; node >= 0; node -= 1 + rod.nodes() / 8) {
    const Vec2 way = rod.position(node) - rod.rest_position(node);
    squared = std::max(squared, dot(way, way));
  }
  return grid_noise(std::sqrt(squared), h);
}

/// A motion is not followed below this share of the speed of the flow around it, which the solve leaves uncertain.
inline constexpr double unnoticed_share = 0.05;

/// A field of the grid, at a lattice of cells that stays put if the grid moves.
class FieldSignal {
 public:
  FieldSignal() = default;
  FieldSignal(const Simulation& simulation, const std::string& name, int components)
      : signal_(simulation.add_signal(name, components * across * across)) {}

  /// Its size is taken from `level`. Its error is judged against no less than `least`.
  void show(const ScalarField& field, double level, double least = 0) const {
    show(field, level, least, [](int /*i*/, int /*j*/) { return false; });
  }

  /// Without the cells where is_hidden(i, j).
  template <class IsHidden>
  void show(const ScalarField& field, double level, double least, IsHidden is_hidden) const {
    std::array<double, std::size_t{across} * across> samples{};
    sample(field.box(), samples.data(), [&](int i, int j) { return is_hidden(i, j) ? NAN : field(i, j) - level; });
    signal_.show(samples, across * std::max(least, 1e-9 * std::abs(level)));
  }

  void show_flow(const Simulation& simulation, const VectorField& velocity) const {
    std::array<double, std::size_t{2} * across * across> samples{};
    for (std::size_t c = 0; c < 2; ++c)
      sample(velocity.box(), &samples[c * across * across], velocity[static_cast<int>(c)]);
    const double h = simulation.grid().h;
    double noise = grid_noise(0, h);
    for (int n = 0; n < simulation.body_count(); ++n) {
      if (simulation.body(n).present()) noise = std::max(noise, grid_noise(simulation.body(n), h));
    }
    for (int n = 0; n < simulation.rod_count(); ++n) noise = std::max(noise, grid_noise(simulation.rod(n), h));
    signal_.show(samples, 0, across * noise);
  }

 private:
  static constexpr int across = 12;

  template <class Value>
  static void sample(const Box& box, double* samples, Value value) {
    std::array<std::array<int, across>, 2> cells{};
    for (int axis = 0; axis < 2; ++axis) {
      const int count = box.count(axis);
      for (int k = 0; k < across; ++k) {
        const int inset = (2 * std::min(k, across - 1 - k) + 1) * count / (2 * across);
        const int cell = 2 * k < across ? inset : count - 1 - inset;
        cells[axis][k] = box.begin(axis) + ((cell - box.begin(axis)) % count + count) % count;
      }
    }
    for (const int j : cells[1]) {
      for (const int i : cells[0]) *samples++ = value(i, j);
    }
  }

  Signal signal_;
};

}  // namespace vfsi

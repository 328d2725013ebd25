// The tuned loop of `remeshing`.
#pragma once

#include <span>
#include <vfsi/simulation.hpp>

/// One component of a carried field.
struct Cargo {
  vfsi::ScalarField from;
  vfsi::ScalarField to;  // takes the departure from the background
  double background;
  double negligible;  // a particle with no more than this stays where it is
};

/// `to` has this many cells more than the grid on every side. `shift` has values for `shift_border` more, and past
/// the end of each row it has numbers for `cargo_border`.
constexpr int cargo_border = 16;
constexpr int shift_border = 4;

/// Moves a particle from each cell that can reach the rows `target`, and adds its cargo to those rows. `shift` is the
/// velocity in cells per step, and `reach` the most rows that a particle's cargo can travel. Each cell's sum is taken
/// in the same order however the rows are shared out.
void remesh(const vfsi::Grid& grid, const vfsi::VectorField& shift, int reach, std::span<const Cargo> cargo,
            const vfsi::Box& target);

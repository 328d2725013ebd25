// Solves the five-point equation laplacian(psi) = -omega exactly, for any mix of periodic, unbounded and wall sides:
// a transform along the lines of one axis, and a recurrence across them.
#pragma once

#include <optional>
#include <vector>
#include <vfsi/simulation.hpp>

#include "line_transform.hpp"
#include "open_sides.hpp"
#include "recurrence.hpp"

class PoissonSolver {
 public:
  explicit PoissonSolver(const vfsi::Grid& grid);

  /// Also fills `ghosts` layers around psi. The first is exact; beyond an unbounded side the rest are extrapolated.
  void solve(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega, const vfsi::ScalarField& psi,
             int ghosts);

 private:
  int blocks() const { return static_cast<int>(recurrences_.size()); }
  /// The spectra are stored block by block, so that a recurrence runs through consecutive memory.
  double* spectrum(int block, int line) const {
    return spectra_ + (static_cast<std::ptrdiff_t>(block) * (cells_[1] + 2) + line + 1) * block_size;
  }
  double* line_buffer() const;

  void transform(const vfsi::Threads& threads, const vfsi::ScalarField& omega);
  void find_edge_values(const vfsi::Threads& threads);
  void solve_modes(const vfsi::Threads& threads);
  void transform_back(const vfsi::Threads& threads, const vfsi::ScalarField& psi) const;
  void fill_ghosts(const vfsi::ScalarField& psi, int ghosts) const;

  // Within the solver, axis 0 runs along the lines. They are the grid's rows unless that would need OpenSides
  // where columns would not.
  int along_;
  std::array<int, 2> cells_;
  std::array<Ends, 2> ends_;
  double scale_;
  LineTransform transform_;
  std::vector<Recurrence> recurrences_;
  vfsi::Buffer storage_;
  double* spectra_;
  std::vector<double> uniform_mode_;

  std::optional<OpenSides> open_sides_;
  SideValues sides_;
  std::array<std::vector<double>, 2> unit_spectra_, end_weights_;  // of a line's first and last cell
  std::array<std::vector<double>, 2> edge_spectra_;                // of the first and last line
  std::vector<std::array<double, 2>> end_values_;                  // each block's share, for each line
};

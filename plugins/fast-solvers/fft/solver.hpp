// Solves (mass + viscosity L) L psi = source exactly, for any mix of sides: a transform along the lines of one axis,
// a recurrence across them for each of the two factors, and the transform back.
#pragma once

#include <optional>
#include <vector>
#include <vfsi/fast_solver.hpp>

#include "line_transform.hpp"
#include "pinned_lines.hpp"
#include "recurrence.hpp"
#include "unbounded_sides.hpp"

class FluidSolver {
 public:
  /// The spectra take over the memory of `scratch` in each solve, if it is large enough.
  FluidSolver(const vfsi::Grid& grid, const vfsi::Field& scratch);

  bool can_pin(int axis) const;
  /// It writes the first ghost cells beyond unbounded sides too.
  void solve(const vfsi::Simulation& simulation, const vfsi_fluid_problem& problem);

 private:
  using Recurrences = std::vector<Recurrence>;

  int blocks() const { return static_cast<int>(poisson_.size()); }
  int width() const { return blocks() * block_size; }
  double* spectrum(int line) const { return &spectra_(0, line); }
  Block eigenvalues(int block, double shift) const;
  /// The source (j, k) of one block's modes: its own, and that which stands for the unbounded sides.
  auto own_source(int block) const;
  auto side_source(int block) const;
  double* line_buffer() const;
  template <class Task>
  void for_each_strip(const vfsi::Threads& threads, Task task) const;

  /// `next` takes note of the spectra, unless it is null.
  void transform(const vfsi::Threads& threads, const vfsi::ScalarField& source, const vfsi::Box& nonzero,
                 Recurrences* next);
  void link_strips(const vfsi::Threads& threads, Recurrences& recurrences) const;
  void diffuse(const vfsi::Threads& threads);
  void find_edge_values(const vfsi::Threads& threads);
  void add_side_sources(const vfsi::Threads& threads);
  void transform_back(const vfsi::Threads& threads, const vfsi::ScalarField& psi);
  void fill_unbounded_sides(const vfsi::ScalarField& psi) const;
  void solve_pinned(const vfsi::Threads& threads, const vfsi_fluid_problem& problem, const vfsi::ScalarField& psi);

  // Within the solver, axis 0 runs along the lines. They are the grid's rows unless columns suit the transform better.
  int along_;
  std::array<int, 2> cells_;
  Strips strips_;
  std::array<Ends, 2> ends_;
  double scale_ = 1, shift_ = -1;  // of the result, and what `helmholtz_` adds to each eigenvalue
  LineTransform transform_;
  Recurrences poisson_, helmholtz_;
  std::vector<PinnedLines> pinned_;
  vfsi::Buffer storage_, pin_spectra_;
  vfsi::ScalarField spectra_;
  std::vector<double> eigenvalues_, uniform_mode_;

  std::optional<UnboundedSides> unbounded_sides_;
  SideValues sides_;
  std::array<std::vector<double>, 2> unit_spectra_, end_weights_;  // of a line's first and last cell
  std::array<std::vector<double>, 2> edge_spectra_;                // of the first and last line
};

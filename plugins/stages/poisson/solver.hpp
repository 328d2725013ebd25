// Solves the five-point equation laplacian(psi) = -omega exactly, for any mix of sides:
// a transform along the lines of one axis, and a recurrence across them.
#pragma once

#include <optional>
#include <vector>
#include <vfsi/simulation.hpp>

#include "line_transform.hpp"
#include "recurrence.hpp"
#include "unbounded_sides.hpp"

class PoissonSolver {
 public:
  enum class Sides { as_given, closed };

  /// The spectra take over the memory of `scratch` in each solve, if it is large enough. `closed` takes unbounded sides
  /// for walls.
  PoissonSolver(const vfsi::Grid& grid, const vfsi::Field& scratch, Sides sides = Sides::as_given);

  /// For closed sides: the equation becomes (1 - fourier h^2 laplacian) psi = omega.
  void screen(double fourier);

  /// It writes the first ghost cells too, and those beyond unbounded sides are exact.
  void solve(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega, const vfsi::ScalarField& psi);

 private:
  int blocks() const { return static_cast<int>(recurrences_.size()); }
  int width() const { return blocks() * block_size; }
  double* spectrum(int line) const { return &spectra_(0, line); }
  /// The source (j, k) of one block's modes: the vorticity's, and that which stands for the unbounded sides.
  auto own_source(int block) const;
  auto side_source(int block) const;
  double* line_buffer() const;
  template <class Task>
  void for_each_strip(const vfsi::Threads& threads, Task task) const;

  void transform(const vfsi::Threads& threads, const vfsi::ScalarField& omega);
  void link_strips(const vfsi::Threads& threads);
  void find_edge_values(const vfsi::Threads& threads);
  void add_side_sources(const vfsi::Threads& threads);
  void transform_back(const vfsi::Threads& threads, const vfsi::ScalarField& psi);
  void fill_unbounded_sides(const vfsi::ScalarField& psi) const;
  void tune();

  // Within the solver, axis 0 runs along the lines. They are the grid's rows unless that would need UnboundedSides,
  // or have two outflows, where columns would not.
  int along_;
  std::array<int, 2> cells_;
  Strips strips_;
  std::array<Ends, 2> ends_;
  double scale_, shift_ = 0;  // which is added to each eigenvalue
  LineTransform transform_;
  std::vector<Recurrence> recurrences_;
  vfsi::Buffer storage_;
  vfsi::ScalarField spectra_;
  std::vector<double> uniform_mode_;

  std::optional<UnboundedSides> unbounded_sides_;
  SideValues sides_;
  std::array<std::vector<double>, 2> unit_spectra_, end_weights_;  // of a line's first and last cell
  std::array<std::vector<double>, 2> edge_spectra_;                // of the first and last line
};

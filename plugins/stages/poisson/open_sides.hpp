// Unbounded sides without padding the grid (the method of James and Lackner).
//
// Solve once as if every side were a wall, and call the result zero outside. That is the true solution less the field
// of a layer of sources along the sides, whose strengths are just the values in the edge cells. The Green's function
// gives that field on the sides, and so the true values there, for a second solve.
#pragma once

#include <array>
#include <vector>
#include <vfsi/threads.hpp>

#include "recurrence.hpp"

/// A number for each cell along each side: [axis][end][cell], where `axis` is normal to the side.
using SideValues = std::array<std::array<std::vector<double>, 2>, 2>;

class OpenSides {
 public:
  /// Each axis has at least one open end.
  OpenSides(std::array<int, 2> cells, std::array<Ends, 2> ends);

  /// Takes the first solution in the edge cells. Gives the true one, summed over each edge cell and the ghost cell
  /// beside it, which is also the source to add in that edge cell.
  void correct(const vfsi::Threads& threads, SideValues& sides);

 private:
  /// What acts on the two sides normal to an axis.
  struct Kernels {
    std::vector<double> even, odd;  // the same side's effect plus and minus the opposite one's, by offset along them
    std::vector<double> adjacent;   // by the distances of target and source from their common corner
  };

  void unfold(const SideValues& sides);
  void find_field(int axis, int first);

  std::array<int, 2> cells_;
  std::array<Ends, 2> ends_;
  // A wall is a mirror: the box is doubled across it, with sources of the opposite sign.
  std::array<int, 2> doubled_{}, first_{};
  std::array<Kernels, 2> kernels_;
  SideValues sources_, reversed_, even_and_odd_, field_, far_field_;
};

// Unbounded sides without padding the grid (the method of James and Lackner).
//
// Solve once as if every side were a wall, and call the result zero outside. That is the true solution less the field
// of a layer of sources along the sides, whose strengths are just the values in the edge cells. The Green's function
// gives that field on the sides, and so the true values there, for a second solve.
#pragma once

#include <array>
#include <vector>
#include <vfsi/field.hpp>
#include <vfsi/threads.hpp>

#include "recurrence.hpp"

/// A number for each cell along each side: [axis][end][cell], where `axis` is normal to the side.
using SideValues = std::array<std::array<std::vector<double>, 2>, 2>;

class UnboundedSides {
 public:
  /// Each axis has at least one unbounded end.
  UnboundedSides(std::array<int, 2> cells, std::array<Ends, 2> ends);

  /// Takes the first solution in the edge cells. Gives the true one, summed over each edge cell and the ghost cell
  /// beside it, which is also the source to add in that edge cell.
  void correct(const vfsi::Threads& threads, SideValues& sides);

 private:
  /// What acts on the two sides normal to an axis.
  struct Kernels {
    std::vector<double> even, odd;  // the same side's effect plus and minus the opposite one's, by offset along them
    vfsi::ScalarField adjacent;     // by the distances of source and target from their common corner
    vfsi::Buffer adjacent_buffer;
  };

  void unfold(const SideValues& sides);
  void find_field(int axis, int first);

  std::array<int, 2> cells_;
  std::array<Ends, 2> ends_;
  // A wall is a mirror: the box is doubled across it, with sources of the opposite sign.
  std::array<int, 2> doubled_{}, first_{};
  std::array<Kernels, 2> kernels_;
  // For each axis, the sources on its low and high side: as they are, reversed, and as their even and odd parts.
  enum Line { low, high, low_reversed, high_reversed, even, odd, lines };
  std::array<vfsi::ScalarField, 2> sources_;
  std::array<vfsi::Buffer, 2> source_buffers_;
  SideValues field_, far_field_;
};

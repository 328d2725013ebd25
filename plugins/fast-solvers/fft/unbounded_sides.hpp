// Unbounded sides without padding the grid (the method of James and Lackner).
//
// Solve once as if every side were a wall, and call the result zero outside. That is the true solution less the field
// of a layer of sources along the sides, whose strengths are just the values in the edge cells. The Green's function
// gives that field on the sides, and so the true values there, for a second solve.
#pragma once

#include <array>
#include <vector>
#include <vfsi/field.hpp>

#include "line_transform.hpp"
#include "low_rank.hpp"

/// A number for each cell along each side: [axis][end][cell], where `axis` is normal to the side.
using SideValues = std::array<std::array<std::vector<double>, 2>, 2>;

class UnboundedSides {
 public:
  /// Each axis has at least one unbounded end.
  UnboundedSides(std::array<int, 2> cells, std::array<Ends, 2> ends);

  /// Takes the first solution in the edge cells. Gives the true one, summed over each edge cell and the ghost cell
  /// beside it, which is also the source to add in that edge cell.
  void correct(SideValues& sides);

 private:
  /// How the two sides that are normal to one axis act on themselves and on each other. That depends only on the
  /// offset along them, so it is a convolution, of their even part and of their odd part.
  struct Facing {
    explicit Facing(int length) : transform(2 * length, {End::periodic, End::periodic}) {}

    LineTransform transform;
    std::array<std::vector<double>, 2> gains;  // on each mode of the two parts
  };

  void unfold(const SideValues& sides);
  void set_field_of_facing(int axis);
  void add_field_of_adjacent(int axis);

  std::array<int, 2> cells_;
  std::array<Ends, 2> ends_;
  // A wall is a mirror: the box is doubled across it, with sources of the opposite sign.
  std::array<int, 2> doubled_{}, first_{};
  std::vector<Facing> facing_;
  LowRank adjacent_;  // by the distances from a corner along the two sides that meet there
  SideValues sources_, field_;
  std::vector<double> line_;
  vfsi::Buffer spectrum_;
  std::vector<LowRank::Four> from_corners_, to_corners_;
};

// Putting bodies on the grid at the start. What is wrong with a body throws std::runtime_error.
#pragma once

#include <vector>
#include <vfsi/body.hpp>
#include <vfsi/field.hpp>

#include "input/setup.hpp"

namespace vfsi::kernel {

/// Sets all that follows from the body's shape and motion, and checks that it lies in the domain.
void place(const Body& body, const Grid& grid);

/// The cells of its bounds, where it starts.
Box first_cells(const Body& body, const Grid& grid);

/// Fills all of `level_set` with the distance from the body where it starts.
void draw(const Body& body, const Grid& grid, const ScalarField& level_set);

/// Returns the clamps, each as the indices of a rigid and an elastic body, and notes elastic bodies that overlap. The
/// cost follows the bodies' area.
std::vector<std::pair<int, int>> find_overlaps(const std::vector<Body>& bodies, const Setup& setup, const Grid& grid,
                                               Problems& problems);

}  // namespace vfsi::kernel

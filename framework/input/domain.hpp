// From <domain> to the grid.
#pragma once

#include <vfsi/abi.h>

#include <array>
#include <optional>

#include "input/elements.hpp"
#include "input/expansion.hpp"

namespace vfsi::kernel {

/// In the ABI's order.
inline constexpr std::array side_words{"periodic", "unbounded", "wall", "slip-wall", "inflow", "outflow"};

/// Empty if there are problems.
std::optional<vfsi_grid> make_grid(const DomainElement& domain, const Element& element, Problems& problems);

/// Whether the grid can move along the axis, to follow a body.
inline bool is_unbounded(const vfsi_grid& grid, int axis) {
  return grid.sides[axis][0] == VFSI_UNBOUNDED && grid.sides[axis][1] == VFSI_UNBOUNDED;
}

}  // namespace vfsi::kernel

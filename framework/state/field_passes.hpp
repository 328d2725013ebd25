// The few passes that the kernel itself makes over a field.
#pragma once

#include <vfsi/abi.h>

#include <optional>
#include <vfsi/threads.hpp>

namespace vfsi::kernel {

/// With periodic images, and unless `periodic_only`, with mirror images behind walls and the background elsewhere.
void fill_ghosts(const vfsi_field& field, const vfsi_grid& grid, bool periodic_only, const Threads* threads = nullptr);

/// Whether the field's provider fills the ghost cells on sides that are not periodic.
inline bool owns_edges(const vfsi_field& field) { return (field.flags & (VFSI_OWN_EDGES | VFSI_OWN_GHOSTS)) != 0; }

/// Writes only where there is something to clear, so that pages which no stage touches stay unmapped.
void clear(const vfsi_field& field, const Threads& threads);

struct Cell {
  int i, j;
};

/// The first cell with a NaN or an infinity.
std::optional<Cell> find_non_finite(const vfsi_field& field, const Threads& threads);

}  // namespace vfsi::kernel

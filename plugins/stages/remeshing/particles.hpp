// The tuned loop of `remeshing`.
#pragma once

#include <span>
#include <vfsi/numerics/sides.hpp>

#include "shifts.hpp"

/// One component of a carried field.
struct CarriedField {
  vfsi::ScalarField from;
  double background;
  double negligible;            // a particle with no more than this stays where it is
  double mirror = 1;            // the factor on what comes back through a wall
  vfsi::AlongSides entering{};  // through open sides; if it is empty, the background
  vfsi::AlongSides gained{};    // unless it is empty, it counts what the sides give the grid
};

/// Particles may land this many cells beyond the grid. Sums begin two cells early, and so at the start of a cache line.
constexpr int landing_border = 18;

/// Where the departures from the backgrounds are summed, for the rows `target`. Only those within `reach` of the
/// particles that are being moved are open, so they take turns in a few lines of memory, which stay in the cache.
class OpenRows {
 public:
  OpenRows(vfsi::Buffer& buffer, const vfsi::Box& target, int reach, int field_count)
      : target_(target),
        open_(std::min(2 * reach + 1, target.ny())),
        lines_(buffer.scalar({target.i0, 0, target.i1, field_count * (open_ + 1)})) {
    lines_.fill(0);
  }

  bool wanted(int j) const { return j >= target_.j0 && j < target_.j1; }

  /// Row j of one field. Those that are not wanted share a line that is never read.
  vfsi::ScalarField row(int field, int j) const {
    const int line = field * (open_ + 1) + (wanted(j) ? (j - target_.j0) % open_ : open_);
    return {&lines_(target_.i0, line), {target_.i0, j, target_.i1, j + 1}, lines_.stride()};
  }

 private:
  vfsi::Box target_;
  int open_;
  vfsi::ScalarField lines_;
};

/// Moves a particle from each cell of row j, which may be a periodic image, and adds its strengths to the open rows.
void move_row(const vfsi::Grid& grid, const ShiftRows& shift, std::span<const CarriedField> carried,
              const OpenRows& sums, int j);

// The velocity in cells per step, made a row at a time so that it stays in the cache.
#pragma once

#include <vfsi/field.hpp>
#include <vfsi/threads.hpp>

/// The velocity has values for this many cells around the grid.
constexpr int shift_border = 4;

/// shift = scale * (now + ahead * (now - last))
struct Flow {
  vfsi::VectorField now, last;
  double scale, ahead;

  vfsi::Vec2 at(int i, int j) const {
    const auto part = [&](double v, double before) { return scale * (v + (before != 0 ? ahead * (v - before) : 0)); };
    return {part(now.x(i, j), last.x(i, j)), part(now.y(i, j), last.y(i, j))};
  }

  /// The box of a buffer for these rows. They begin on a cache line, and may be read a pack beyond their end.
  vfsi::Box box_for(int begin, int end) const {
    return {now.box().i0 - 2 * shift_border, begin, now.box().i1 + 2 * shift_border, end};
  }

  /// Fills row j of `shift`, and makes the velocity there the last one. So it is done once in a step.
  void take_row(int j, const vfsi::VectorField& shift) const {
    const vfsi::Box box = now.box();
    for (int axis = 0; axis < 2; ++axis) {
      const auto take = [v = now[axis], before = last[axis], out = shift[axis], k = scale, lead = ahead](int i, int J) {
        // Cells that have just come into view, as the grid follows a body, have no past.
        const double change = before(i, J) != 0 ? v(i, J) - before(i, J) : 0;
        out(i, J) = k * (v(i, J) + lead * change);
        before(i, J) = v(i, J);
      };
      // Whole cache lines, each of which asks for the one above it, and then the cells at both ends.
      constexpr int line = 8;
      int i = box.i0;
      for (; i + line <= box.i1; i += line) {
        __builtin_prefetch(&now[axis](i, j) + now[axis].stride());
        __builtin_prefetch(&last[axis](i, j) + last[axis].stride(), 1);
#pragma omp simd
        for (int n = 0; n < line; ++n) take(i + n, j);
      }
      vfsi::sweep({i, j, box.i1 + shift_border, j + 1}, take);
      vfsi::sweep({box.i0 - shift_border, j, box.i0, j + 1}, take);
    }
  }
};

/// The shifts as one strip sees them. Its `own` rows take turns in a few lines; all others are in `shared` already.
class ShiftRows {
 public:
  ShiftRows(vfsi::Buffer& buffer, const vfsi::VectorField& shared, const vfsi::Box& own, int reach)
      : shared_(shared),
        own_(own),
        open_(std::min(2 * reach + 1, std::max(own.ny(), 1))),
        lines_(buffer.vector({shared.box().i0, 0, shared.box().i1, open_})) {}

  bool is_own(int j) const { return j >= own_.j0 && j < own_.j1; }

  vfsi::VectorField row(int j) const {
    if (!is_own(j)) return shared_;
    const int offset = j - (j - own_.j0) % open_;
    return {lines_.x.shifted(0, offset), lines_.y.shifted(0, offset)};
  }

 private:
  vfsi::VectorField shared_;
  vfsi::Box own_;
  int open_;
  vfsi::VectorField lines_;
};

#include "state/field_passes.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vfsi/field.hpp>

#include "state/field_store.hpp"

namespace vfsi::kernel {
namespace {

constexpr int ghosts = FieldStore::grid_ghosts;

std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value); }

/// The rows with all that lies between them, which is quicker to pass over than the rows one by one.
std::span<double> stretch_of(const vfsi_field& field, int component, const Box& rows) {
  const ScalarField values(&field, component);
  return {&values(rows.i0, rows.j0), &values(rows.i1 - 1, rows.j1 - 1) + 1};
}

[[gnu::always_inline]] inline void fill_if_different(double* first, std::size_t count, double value) {
  std::uint64_t difference = 0;
  for (std::size_t n = 0; n < count; ++n) difference |= bits(first[n]) ^ bits(value);
  if (difference != 0) std::fill_n(first, count, value);
}

/// The ghost cells beyond one side, and the cells that they are images of. The grid has no fewer cells than ghosts.
struct Margin {
  int first, source, direction;

  Margin(const Box& box, int axis, int end, int side)
      : first(end == 0 ? box.begin(axis) - ghosts : box.end(axis)),
        source(side == VFSI_PERIODIC ? first + (end == 0 ? 1 : -1) * box.count(axis)
                                     : first + (end == 0 ? 2 * ghosts : 0) - 1),
        direction(side == VFSI_PERIODIC ? 1 : -1) {}
};

void fill_row_ends(const ScalarField& field, const Box& rows, int end, int side, double background) {
  const Margin margin(field.box(), 0, end, side);
  if (side == VFSI_UNBOUNDED) {
    std::array<std::uint64_t, ghosts> difference{};
    for (int j = rows.j0; j < rows.j1; ++j) {
#pragma omp simd
      for (int n = 0; n < ghosts; ++n) difference[n] |= bits(field(margin.first + n, j)) ^ bits(background);
    }
    if (difference == decltype(difference){}) return;
  }
  for (int j = rows.j0; j < rows.j1; ++j) {
    for (int n = 0; n < ghosts; ++n)
      field(margin.first + n, j) = side == VFSI_UNBOUNDED ? background : field(margin.source + margin.direction * n, j);
  }
}

void fill_ghost_rows(const ScalarField& field, int end, int side, double background) {
  const Box box = field.box();
  const Margin margin(box, 1, end, side);
  const int i = box.i0 - ghosts;
  const int count = box.nx() + 2 * ghosts;
  for (int n = 0; n < ghosts; ++n) {
    if (side == VFSI_UNBOUNDED) {
      fill_if_different(&field(i, margin.first + n), count, background);
    } else {
      std::copy_n(&field(i, margin.source + margin.direction * n), count, &field(i, margin.first + n));
    }
  }
}

/// Works on the bits, so that it is vectorised and raises no flag: only a full exponent carries into the sign.
bool all_finite(std::span<const double> values) {
  constexpr std::uint64_t exponent = 0x7FF0000000000000U;
  constexpr std::uint64_t unit = 0x0010000000000000U;
  std::uint64_t carried = 0;
  for (const double value : values) carried |= (bits(value) & exponent) + unit;
  return (carried >> 63) == 0;
}

}  // namespace

void fill_ghosts(const vfsi_field& field, const vfsi_grid& grid, bool periodic_only, const Threads* threads) {
  if (field.place != VFSI_ON_GRID) return;
  const auto for_each_side = [&](int axis, auto fill) {
    for (int c = 0; c < field.components; ++c) {
      for (int end = 0; end < 2; ++end) {
        const int side = grid.sides[axis][end];
        if (side == VFSI_PERIODIC || !periodic_only) fill(ScalarField(&field, c), end, side);
      }
    }
  };
  const auto fill_ends = [&](const Box& rows) {
    for_each_side(
        0, [&](const ScalarField& part, int end, int side) { fill_row_ends(part, rows, end, side, field.background); });
  };
  // Each thread takes the rows that it has in its cache.
  const Box box = Box::of(field.box).grown(periodic_only ? ghosts : 0);
  const Box ends{0, box.j0, 2 * ghosts, box.j1};
  threads != nullptr ? threads->for_each_strip(ends, fill_ends) : fill_ends(ends);
  for_each_side(
      1, [&](const ScalarField& part, int end, int side) { fill_ghost_rows(part, end, side, field.background); });
}

void clear(const vfsi_field& field, const Threads& threads) {
  if (!has_cells(field)) {
    std::fill_n(field.data, field.components, 0.0);
    return;
  }
  constexpr std::size_t piece = 1024;
  const Box box = Box::of(field.box).grown(field.ghosts);
  threads.for_each_strip(box, [&](const Box& rows) {
    for (int c = 0; c < field.components; ++c) {
      const std::span<double> all = stretch_of(field, c, rows);
      fill_if_different(all.data(), field.ghosts, 0);  // the rest begins on a cache line
      for (std::size_t n = field.ghosts; n < all.size(); n += piece)
        fill_if_different(&all[n], std::min(piece, all.size() - n), 0);
    }
  });
}

std::optional<Cell> find_non_finite(const vfsi_field& field, const Threads& threads) {
  using Found = std::optional<Cell>;
  const auto search = [&](const Box& rows) -> Found {
    for (int c = 0; c < field.components; ++c) {
      if (all_finite(stretch_of(field, c, rows))) continue;
      for (int j = rows.j0; j < rows.j1; ++j) {
        for (int i = rows.i0; i < rows.i1; ++i) {
          if (!std::isfinite(ScalarField(&field, c)(i, j))) return Cell{i, j};
        }
      }
    }
    return std::nullopt;
  };
  const Box box = Box::of(field.box);
  constexpr std::size_t worth_threads = 1 << 16;
  if (box.cells() < worth_threads) return search(box);
  return threads.reduce(box, Found(), search, [](Found first, Found next) { return first ? first : next; });
}

}  // namespace vfsi::kernel

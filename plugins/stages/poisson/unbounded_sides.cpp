#include "unbounded_sides.hpp"

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <algorithm>
#include <numbers>

#include "lattice_green.hpp"

namespace {

// Cells are taken a few at a time, so that each source is loaded once for all of them. Buffers pad their rows with
// zeros.
constexpr int together = 4;
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr int lanes = hn::MaxLanes(tag);

/// The sums over `count` terms of the products of each list with each of `together` rows, which lie `stride` apart.
template <std::size_t Lists>
auto products(const double* rows, std::ptrdiff_t stride, const std::array<const double*, Lists>& lists, int count) {
  std::array<std::array<hn::Vec<decltype(tag)>, Lists>, together> parts;
  for (auto& row : parts) row.fill(hn::Zero(tag));
  for (int first = 0; first < count; first += lanes) {
    std::array<hn::Vec<decltype(tag)>, Lists> sources;
    for (std::size_t list = 0; list < Lists; ++list) sources[list] = hn::LoadU(tag, lists[list] + first);
    for (int row = 0; row < together; ++row) {
      if (stride > 0) __builtin_prefetch(rows + (together + row) * stride + first);  // for the next call
      const auto kernel = hn::LoadU(tag, rows + row * stride + first);
      for (std::size_t list = 0; list < Lists; ++list)
        parts[row][list] = hn::MulAdd(kernel, sources[list], parts[row][list]);
    }
  }
  std::array<std::array<double, Lists>, together> sums{};
  for (int row = 0; row < together; ++row) {
    for (std::size_t list = 0; list < Lists; ++list)
      sums[row][list] = hn::GetLane(hn::SumOfLanes(tag, parts[row][list]));
  }
  return sums;
}

}  // namespace

UnboundedSides::UnboundedSides(std::array<int, 2> cells, std::array<Ends, 2> ends) : cells_(cells), ends_(ends) {
  for (int axis = 0; axis < 2; ++axis) {
    doubled_[axis] = cells[axis] * (ends[axis][0] == ends[axis][1] ? 1 : 2);
    first_[axis] = ends[axis][0] == End::wall ? cells[axis] : 0;
  }
  // A net circulation leaves the stream function's level open. This makes it -ln(r / L) / 2 pi, L the longer side.
  const LatticeGreen lattice;
  const double level = std::log(std::max(cells[0], cells[1])) / (2 * std::numbers::pi) - LatticeGreen::far_offset;
  const auto green = [&](int i, int j) { return lattice(i, j) + level; };

  // Sources and targets are both pairs of cells astride a side, so each kernel sums four values.
  for (int axis = 0; axis < 2; ++axis) {
    const int width = doubled_[axis];
    const int length = doubled_[1 - axis];
    Kernels& kernels = kernels_[axis];
    for (int d = 1 - length - together; d < length; ++d) {
      const double same = 2 * green(0, d) + 2 * green(1, d);
      const double opposite = 2 * green(width, d) + green(width - 1, d) + green(width + 1, d);
      kernels.even.push_back(same + opposite);
      kernels.odd.push_back(same - opposite);
    }
    for (auto* kernel : {&kernels.even, &kernels.odd}) kernel->resize(kernel->size() + lanes);
    sources_[axis] = source_buffers_[axis].scalar({0, 0, length, lines});
    for (int end = 0; end < 2; ++end) field_[axis][end] = far_field_[axis][end] = std::vector<double>(length);
    if (axis == 1 && width == length) break;  // a square shares the one large table

    kernels.adjacent = kernels.adjacent_buffer.scalar({0, 0, width, length + 2 * together});
    for (int q = 0; q <= length; ++q) {
      double before = green(0, q);
      for (int p = 0; p < width; ++p) {
        const double after = green(p + 1, q);
        if (q < length) kernels.adjacent(p, q) = before + after;
        if (q > 0) kernels.adjacent(p, q - 1) += before + after;
        before = after;
      }
    }
  }
}

void UnboundedSides::correct(const vfsi::Threads& threads, SideValues& sides) {
  unfold(sides);
  // Both axes in one pass, since a square's share the rows of the large table.
  const int longest = std::max(doubled_[0], doubled_[1]);
  threads.for_each_row({0, 0, together * longest, (longest + together - 1) / together}, [&](int group) {
    for (int axis = 0; axis < 2; ++axis) {
      if (together * group < doubled_[1 - axis]) find_field(axis, together * group);
    }
  });
  for (int axis = 0; axis < 2; ++axis) {
    for (int end = 0; end < 2; ++end) {
      for (int n = 0; n < cells_[1 - axis]; ++n) {
        const int cell = first_[1 - axis] + n;
        double& value = sides[axis][end][n];
        value = ends_[axis][end] == End::unbounded ? value + field_[axis][end][cell] + far_field_[axis][end][cell] : 0;
      }
    }
  }
}

void UnboundedSides::unfold(const SideValues& sides) {
  for (int axis = 0; axis < 2; ++axis) {
    const int count = cells_[1 - axis];
    const int length = doubled_[1 - axis];
    for (int end = 0; end < 2; ++end) {
      const bool open = ends_[axis][end] == End::unbounded;
      const std::vector<double>& given = sides[axis][open ? end : 1 - end];
      double* source = &sources_[axis](0, low + end);
      for (int n = 0; n < count; ++n) {
        const int cell = first_[1 - axis] + n;
        source[cell] = open ? given[n] : -given[n];
        if (length > count) source[length - 1 - cell] = -source[cell];
      }
      std::reverse_copy(source, source + length, &sources_[axis](0, low_reversed + end));
    }
    const vfsi::ScalarField source = sources_[axis];
    for (int n = 0; n < length; ++n) {
      source(n, even) = 0.5 * (source(n, low) + source(n, high));
      source(n, odd) = 0.5 * (source(n, low) - source(n, high));
    }
  }
}

// One row of the large table serves all four corners, so this also fills far_field_ for the mirror images of its cells.
void UnboundedSides::find_field(int axis, int first) {
  const int width = doubled_[axis];
  const int length = doubled_[1 - axis];
  const auto beside = [&](Line line) { return &sources_[1 - axis](0, line); };
  const vfsi::ScalarField adjacent = kernels_[width == length ? 0 : axis].adjacent;
  const auto corners = products<4>(&adjacent(0, first), adjacent.stride(),
                                   {beside(low), beside(low_reversed), beside(high), beside(high_reversed)}, width);
  const int offset = together + length - 1 - first;
  const auto evens = products<1>(&kernels_[axis].even[offset], -1, {&sources_[axis](0, even)}, length);
  const auto odds = products<1>(&kernels_[axis].odd[offset], -1, {&sources_[axis](0, odd)}, length);

  for (int n = 0; n < together && first + n < length; ++n) {
    field_[axis][0][first + n] = corners[n][0] + (evens[n][0] + odds[n][0]);
    field_[axis][1][first + n] = corners[n][1] + (evens[n][0] - odds[n][0]);
    far_field_[axis][0][length - 1 - first - n] = corners[n][2];
    far_field_[axis][1][length - 1 - first - n] = corners[n][3];
  }
}

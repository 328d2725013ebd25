#include "open_sides.hpp"

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <algorithm>
#include <numbers>

#include "lattice_green.hpp"

namespace {

// Cells are taken a few at a time, so that each source is loaded once for all of them. Lists are padded with zeros.
constexpr int together = 4;
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr int lanes = hn::MaxLanes(tag);
int padded(int count) { return (count + lanes - 1) / lanes * lanes; }

/// The sums over `count` terms of the products of each list with each of `together` rows, which lie `stride` apart.
template <std::size_t Lists>
auto products(const double* rows, std::ptrdiff_t stride, const std::array<const double*, Lists>& lists, int count) {
  std::array<std::array<hn::Vec<decltype(tag)>, Lists>, together> parts;
  for (auto& row : parts) row.fill(hn::Zero(tag));
  for (int first = 0; first < count; first += lanes) {
    std::array<hn::Vec<decltype(tag)>, Lists> sources;
    for (std::size_t list = 0; list < Lists; ++list) sources[list] = hn::LoadU(tag, lists[list] + first);
    for (int row = 0; row < together; ++row) {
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

OpenSides::OpenSides(std::array<int, 2> cells, std::array<Ends, 2> ends) : cells_(cells), ends_(ends) {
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
    for (SideValues* values : {&sources_, &reversed_, &even_and_odd_, &field_, &far_field_}) {
      for (auto& side : (*values)[axis]) side.resize(padded(length));
    }
    if (axis == 1 && width == length) break;  // a square shares the one large table

    kernels.adjacent.resize(static_cast<std::size_t>(width) * (length + together) + lanes);
    for (int q = 0; q <= length; ++q) {
      double before = green(0, q);
      for (int p = 0; p < width; ++p) {
        const double after = green(p + 1, q);
        const std::size_t at = static_cast<std::size_t>(q) * width + p;
        if (q < length) kernels.adjacent[at] = before + after;
        if (q > 0) kernels.adjacent[at - width] += before + after;
        before = after;
      }
    }
  }
}

void OpenSides::correct(const vfsi::Threads& threads, SideValues& sides) {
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
        value = ends_[axis][end] == End::open ? value + field_[axis][end][cell] + far_field_[axis][end][cell] : 0;
      }
    }
  }
}

void OpenSides::unfold(const SideValues& sides) {
  for (int axis = 0; axis < 2; ++axis) {
    const int count = cells_[1 - axis];
    const int length = doubled_[1 - axis];
    for (int end = 0; end < 2; ++end) {
      const bool open = ends_[axis][end] == End::open;
      const std::vector<double>& given = sides[axis][open ? end : 1 - end];
      std::vector<double>& source = sources_[axis][end];
      for (int n = 0; n < count; ++n) {
        const int cell = first_[1 - axis] + n;
        source[cell] = open ? given[n] : -given[n];
        if (length > count) source[length - 1 - cell] = -source[cell];
      }
      std::reverse_copy(source.begin(), source.begin() + length, reversed_[axis][end].begin());
    }
    for (int n = 0; n < length; ++n) {
      even_and_odd_[axis][0][n] = 0.5 * (sources_[axis][0][n] + sources_[axis][1][n]);
      even_and_odd_[axis][1][n] = 0.5 * (sources_[axis][0][n] - sources_[axis][1][n]);
    }
  }
}

// One row of the large table serves all four corners, so this also fills far_field_ for the mirror images of its cells.
void OpenSides::find_field(int axis, int first) {
  const int width = doubled_[axis];
  const int length = doubled_[1 - axis];
  const auto& beside = sources_[1 - axis];
  const auto& reversed = reversed_[1 - axis];
  const auto corners =
      products<4>(&kernels_[width == length ? 0 : axis].adjacent[static_cast<std::size_t>(first) * width], width,
                  {beside[0].data(), reversed[0].data(), beside[1].data(), reversed[1].data()}, width);
  const int offset = together + length - 1 - first;
  const auto even = products<1>(&kernels_[axis].even[offset], -1, {even_and_odd_[axis][0].data()}, length);
  const auto odd = products<1>(&kernels_[axis].odd[offset], -1, {even_and_odd_[axis][1].data()}, length);

  for (int n = 0; n < together && first + n < length; ++n) {
    field_[axis][0][first + n] = corners[n][0] + (even[n][0] + odd[n][0]);
    field_[axis][1][first + n] = corners[n][1] + (even[n][0] - odd[n][0]);
    far_field_[axis][0][length - 1 - first - n] = corners[n][2];
    far_field_[axis][1][length - 1 - first - n] = corners[n][3];
  }
}

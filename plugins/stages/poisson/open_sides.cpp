#include "open_sides.hpp"

#include <algorithm>
#include <numbers>

#include "lattice_green.hpp"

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
    for (int d = 1 - length; d < length; ++d) {
      kernels.same.push_back(2 * green(0, d) + 2 * green(1, d));
      kernels.opposite.push_back(2 * green(width, d) + green(width - 1, d) + green(width + 1, d));
    }
    for (SideValues* values : {&sources_, &reversed_, &field_, &far_field_}) {
      for (auto& side : (*values)[axis]) side.resize(length);
    }
    if (axis == 1 && width == length) break;  // a square shares the one large table

    kernels.adjacent.resize(static_cast<std::size_t>(width) * length);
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
  threads.for_each_row({0, 0, longest, longest}, [&](int cell) {
    for (int axis = 0; axis < 2; ++axis) {
      if (cell < doubled_[1 - axis]) add_field(axis, cell);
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
      std::reverse_copy(source.begin(), source.end(), reversed_[axis][end].begin());
    }
  }
}

// One row of the large table serves all four corners, so this also fills far_field_ for the cell that mirrors `cell`.
void OpenSides::add_field(int axis, int cell) {
  const int width = doubled_[axis];
  const int length = doubled_[1 - axis];
  double low = 0;
  double high = 0;
  double far_low = 0;
  double far_high = 0;

  const double* adjacent = &kernels_[width == length ? 0 : axis].adjacent[static_cast<std::size_t>(cell) * width];
  const double* near = sources_[1 - axis][0].data();
  const double* near_reversed = reversed_[1 - axis][0].data();
  const double* far = sources_[1 - axis][1].data();
  const double* far_reversed = reversed_[1 - axis][1].data();
#pragma omp simd reduction(+ : low, high, far_low, far_high)
  for (int p = 0; p < width; ++p) {
    low += adjacent[p] * near[p];
    high += adjacent[p] * near_reversed[p];
    far_low += adjacent[p] * far[p];
    far_high += adjacent[p] * far_reversed[p];
  }

  const double* same = &kernels_[axis].same[length - 1 - cell];
  const double* opposite = &kernels_[axis].opposite[length - 1 - cell];
  const double* on_low = sources_[axis][0].data();
  const double* on_high = sources_[axis][1].data();
#pragma omp simd reduction(+ : low, high)
  for (int n = 0; n < length; ++n) {
    low += same[n] * on_low[n] + opposite[n] * on_high[n];
    high += same[n] * on_high[n] + opposite[n] * on_low[n];
  }

  field_[axis][0][cell] = low;
  field_[axis][1][cell] = high;
  far_field_[axis][0][length - 1 - cell] = far_low;
  far_field_[axis][1][length - 1 - cell] = far_high;
}

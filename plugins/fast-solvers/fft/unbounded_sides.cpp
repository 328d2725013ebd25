#include "unbounded_sides.hpp"

#include <algorithm>
#include <functional>
#include <numbers>

#include "lattice_green.hpp"

namespace {

/// Far below the error of the Green's function itself.
constexpr double kernel_tolerance = 1e-11;

constexpr std::array<double, 2> parity{1, -1};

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
  adjacent_ = LowRank(doubled_, kernel_tolerance, [&](int p, int q) {
    return (green(p, q) + green(p + 1, q + 1)) + (green(p + 1, q) + green(p, q + 1));
  });
  for (int axis = 0; axis < 2; ++axis) {
    const int width = doubled_[axis];
    const int length = doubled_[1 - axis];
    Facing& facing = facing_.emplace_back(length);
    double* spectrum = spectrum_.reserve(facing.transform.modes());
    for (int part = 0; part < 2; ++part) {
      line_.clear();
      for (int n = 0; n < 2 * length; ++n) {
        const int d = std::min(n, 2 * length - n);
        const double opposite = 2 * green(width, d) + green(width - 1, d) + green(width + 1, d);
        line_.push_back(2 * green(0, d) + 2 * green(1, d) + parity[part] * opposite);
      }
      // The kernel is even, so its spectrum is real.
      facing.transform.forward(line_.data(), 1, spectrum);
      for (int mode = 0; mode < facing.transform.modes(); ++mode)
        facing.gains[part].push_back(spectrum[mode - mode % 2] / (2 * length));
    }
    for (int end = 0; end < 2; ++end) sources_[axis][end] = field_[axis][end] = std::vector<double>(length);
  }
}

void UnboundedSides::correct(SideValues& sides) {
  unfold(sides);
  for (int axis = 0; axis < 2; ++axis) {
    set_field_of_facing(axis);
    add_field_of_adjacent(axis);
    for (int end = 0; end < 2; ++end) {
      for (int n = 0; n < cells_[1 - axis]; ++n) {
        double& value = sides[axis][end][n];
        value = ends_[axis][end] == End::unbounded ? value + field_[axis][end][first_[1 - axis] + n] : 0;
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
      std::vector<double>& source = sources_[axis][end];
      for (int n = 0; n < count; ++n) {
        const int cell = first_[1 - axis] + n;
        source[cell] = open ? given[n] : -given[n];
        if (length > count) source[length - 1 - cell] = -source[cell];
      }
    }
  }
}

void UnboundedSides::set_field_of_facing(int axis) {
  const int length = doubled_[1 - axis];
  const auto& [transform, gains] = facing_[axis];
  const auto& [low, high] = sources_[axis];
  double* spectrum = spectrum_.reserve(transform.modes());
  for (std::vector<double>& side : field_[axis]) std::ranges::fill(side, 0.0);
  for (int part = 0; part < 2; ++part) {
    line_.assign(2 * static_cast<std::size_t>(length), 0.0);
    for (int n = 0; n < length; ++n) line_[n] = 0.5 * (low[n] + parity[part] * high[n]);
    transform.forward(line_.data(), 1, spectrum);
    std::ranges::transform(gains[part], std::span(spectrum, gains[part].size()), spectrum, std::multiplies());
    transform.backward(spectrum, line_.data(), 1);
    for (int n = 0; n < length; ++n) {
      field_[axis][0][n] += line_[n];
      field_[axis][1][n] += parity[part] * line_[n];
    }
  }
}

// The four corners share one kernel.
void UnboundedSides::add_field_of_adjacent(int axis) {
  const int width = doubled_[axis];
  const int length = doubled_[1 - axis];
  const auto& [low, high] = sources_[1 - axis];
  from_corners_.resize(width);
  to_corners_.resize(length);
  for (int n = 0; n < width; ++n) from_corners_[n] = {low[n], low[width - 1 - n], high[n], high[width - 1 - n]};
  adjacent_.apply(axis, from_corners_, to_corners_);
  for (int end = 0; end < 2; ++end) {
    for (int n = 0; n < length; ++n) field_[axis][end][n] += to_corners_[n][end] + to_corners_[length - 1 - n][2 + end];
  }
}

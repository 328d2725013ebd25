#include "flux_transport.hpp"

#include <algorithm>
#include <cmath>

namespace {

using vfsi::Edge;
using vfsi::ScalarField;

constexpr int reach = 3;
/// Of a cell's volume, in one sweep.
constexpr double most_outflow = 0.95;
/// Beside a wall a smooth field goes half a cell beyond its cells' values. It may, by this share of its range.
constexpr double most_slack = 0.005;

double minmod(double a, double b) { return a * b > 0 ? (std::abs(a) < std::abs(b) ? a : b) : 0; }

/// The change from one cell to the next towards a side, if it is steady there.
double slope_at(const Edge& edge, const ScalarField& f, int n) {
  return minmod(edge.at(f, n, 0) - edge.at(f, n, 1), edge.at(f, n, 1) - edge.at(f, n, 2));
}

double entering_value(const CarriedField& field, const Edge& edge, int n) {
  return field.entering && is_open(edge.side) ? field.entering(edge, n) : field.background;
}

bool enters(const Edge& edge, const vfsi::VectorField& flux, int n) {
  return !is_wall(edge.side) && edge.inward() * edge.at(flux[edge.axis], n, edge.which - 1) >
                                    1e-9 * std::abs(edge.at(flux[edge.axis], n, edge.which));
}

}  // namespace

void FluxTransport::find_fluxes(const vfsi::Simulation& simulation, const Flow& flow) {
  const vfsi::Box box = simulation.grid().box;
  const vfsi::Metric metric = simulation.grid().metric();
  const vfsi::VectorField f = flux_ = buffers_[0].vector(box.grown(2));
  simulation.for_each_cell(f.box(), [=](int i, int j) {
    f.set(i, j,
          {0.5 * metric.cell_depth(j) * (flow.at(i, j).x + flow.at(i + 1, j).x),
           0.5 * (metric.cell_depth(j) * flow.at(i, j).y + metric.cell_depth(j + 1) * flow.at(i, j + 1).y)});
  });
  if (metric.axisymmetric()) {
    // The outer half of a ring is the larger. Without this the fluxes would not be free of divergence.
    simulation.for_each_cell({box.i0 - 2, box.j0, box.i1 + 1, box.j1}, [=](int i, int j) {
      const auto u = [&](int row) { return flow.at(i, row).x + flow.at(i + 1, row).x; };
      f.x(i, j) += metric.depth(metric.h) / 16 * (u(j + 1) - u(j - 1));
    });
  }
  volumes_ = buffers_[1].vector(box.grown(1));
  const auto set_volumes = [=, v = volumes_](int i, int j) {
    v.set(i, j,
          {metric.cell_depth(j) - (f.x(i, j) - f.x(i - 1, j)), metric.cell_depth(j) - (f.y(i, j) - f.y(i, j - 1))});
  };
  const double most = simulation.largest(volumes_.box(), [=](int i, int j) {
    set_volumes(i, j);
    const vfsi::Vec2 high = f(i, j);
    const vfsi::Vec2 low{f.x(i - 1, j), f.y(i, j - 1)};
    const auto out = [&](int axis) { return std::max(high[axis], 0.0) + std::max(-low[axis], 0.0); };
    const auto lost = [&](int axis) { return std::max(high[axis] - low[axis], 0.0); };
    return std::max(out(0) + lost(1), out(1) + lost(0)) * (1 / metric.cell_depth(j));
  });
  substeps_ = 1 + static_cast<int>(most / most_outflow);
  if (substeps_ == 1) return;
  simulation.for_each_cell(f.box(), [f, share = 1.0 / substeps_](int i, int j) { f.set(i, j, share * f(i, j)); });
  simulation.for_each_cell(volumes_.box(), set_volumes);
}

void FluxTransport::carry(const vfsi::Simulation& simulation, const CarriedField& field, Range& range) {
  const vfsi::Grid grid = simulation.grid();
  widen(simulation, field, range);
  const ScalarField f = field.from;
  const vfsi::VectorField swept = buffers_[2].vector(grid.box.grown(reach));
  for (int substep = 0; substep < substeps_; ++substep) {
    for (int axis = 0; axis < 2; ++axis) fill_ghosts(grid, axis, field, f);
    sweep<0, false>(simulation, f, range, [to = swept.x](int i, int j, double value) { to(i, j) = value; });
    sweep<1, false>(simulation, f, range, [to = swept.y](int i, int j, double value) { to(i, j) = value; });
    for (int axis = 0; axis < 2; ++axis) fill_ghosts(grid, axis, field, swept[1 - axis]);
    sweep<1, true>(simulation, swept.x, range, [f](int i, int j, double value) { f(i, j) = value; });
    sweep<0, true>(simulation, swept.y, range, [f](int i, int j, double value) { f(i, j) = 0.5 * (f(i, j) + value); });
  }
}

void FluxTransport::widen(const vfsi::Simulation& simulation, const CarriedField& field, Range& range) const {
  const vfsi::Grid grid = simulation.grid();
  const ScalarField f = field.from;
  const double some = f(grid.box.i0, grid.box.j0);
  Range now{some - simulation.largest(grid.box, [=](int i, int j) { return some - f(i, j); }),
            some + simulation.largest(grid.box, [=](int i, int j) { return f(i, j) - some; })};
  const bool is_first = range.low == 0 && range.high == 0;
  const Range allowed{now.low - most_slack * (now.high - now.low), now.high + most_slack * (now.high - now.low)};
  for (const Edge& edge : edges(grid)) {
    for (int n = edge.begin; edge.side != vfsi::Side::periodic && n < edge.end; ++n) {
      double value = edge.at(f, n, 0);
      if (is_first) value = std::clamp(value + 0.5 * slope_at(edge, f, n), allowed.low, allowed.high);
      if (enters(edge, flux_, n)) value = entering_value(field, edge, n);
      now = {std::min(now.low, value), std::max(now.high, value)};
    }
  }
  range = is_first ? now : Range{std::min(range.low, now.low), std::max(range.high, now.high)};
}

void FluxTransport::fill_ghosts(const vfsi::Grid& grid, int axis, const CarriedField& field,
                                const ScalarField& values) const {
  for (const Edge& edge : edges(grid)) {
    for (int n = edge.begin; edge.axis == axis && n < edge.end; ++n) {
      const bool mirrors = edge.side == vfsi::Side::periodic || edge.is_axis();
      const bool fed = !mirrors && enters(edge, flux_, n);
      const double first = fed ? entering_value(field, edge, n) : edge.at(values, n, 0);
      const double slope = mirrors || fed ? 0 : slope_at(edge, values, n);
      for (int g = 1; g <= reach; ++g) {
        edge.at(values, n, -g) =
            mirrors ? edge.at(values, n, edge.is_axis() ? g - 1 : grid.box.count(axis) - g) : first + g * slope;
      }
    }
  }
}

template <int Axis, bool Second, class Store>
void FluxTransport::sweep(const vfsi::Simulation& simulation, const ScalarField& values, Range range, Store store) {
  constexpr int di = 1 - Axis;
  constexpr int dj = Axis;
  const vfsi::Box box = simulation.grid().box;
  const ScalarField flux = flux_[Axis];
  const auto volume = [swept = volumes_[1 - Axis], metric = simulation.grid().metric()](int i, int j) {
    return Second ? swept(i, j) : metric.cell_depth(j);
  };
  // What each face carries, beyond as much of the value of the cell before it.
  const ScalarField excess = buffers_[3].scalar(box.grown(1));
  simulation.for_each_cell({box.i0 - di, box.j0 - dj, box.i1, box.j1}, [=](int i, int j) {
    const double through = flux(i, j);
    const bool forward = through > 0;
    const auto at = [&](int n) { return values(i + n * di, j + n * dj); };
    const std::array near{at(-2), at(-1), at(0), at(1), at(2), at(3)};
    const auto downstream = [&](int n) { return forward ? near[2 + n] : near[3 - n]; };
    const double own = downstream(0);
    const std::array rises{downstream(-1) - downstream(-2), own - downstream(-1), downstream(1) - own,
                           downstream(2) - downstream(1)};
    const std::array bends{rises[1] - rises[0], rises[2] - rises[1], rises[3] - rises[2]};
    const std::array volumes{volume(i, j), volume(i + di, j + dj)};
    const double held = forward ? volumes[0] : volumes[1];
    const double c = std::abs(through) / held;
    const double offset =
        0.5 * (1 - c) * rises[2] +
        (c * c - 1) * (1.0 / 6 * bends[1] + (2 - c) * (1.0 / 24 * (bends[2] - bends[1]) -
                                                       (2 + c) * (1.0 / 120) * (bends[2] - 2 * bends[1] + bends[0])));
    // What leaves, and what stays behind, must both lie in the range.
    const std::array others{-flux(i - di, j - dj), flux(i + di, j + dj)};
    const double other = std::max(forward ? others[0] : others[1], 0.0);
    const double left = (held - std::abs(through) - other) * (other > 0 ? 0.5 : 1);
    const double above = std::max(range.high - own, 0.0);
    const double below = std::max(own - range.low, 0.0);
    const double carried =
        std::min(std::max(std::abs(through) * offset, -std::min(std::abs(through) * below, left * above)),
                 std::min(std::abs(through) * above, left * below));
    excess(i, j) = through * (own - near[2]) + (forward ? carried : -carried);
  });
  simulation.for_each_cell(box, [=](int i, int j) {
    const double own = values(i, j);
    const double entering = excess(i - di, j - dj) - flux(i - di, j - dj) * (own - values(i - di, j - dj));
    store(i, j, own + (entering - excess(i, j)) / (volume(i, j) - (flux(i, j) - flux(i - di, j - dj))));
  });
}

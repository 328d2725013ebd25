#include "transport.hpp"

#include <numeric>
#include <utility>
#include <vfsi/numerics/sides.hpp>

namespace {

/// Brings what fell beyond a seam or a wall back in, for the cells `begin` to `end` along the two sides normal to
/// `axis`. Returns the size of what left through unbounded sides.
double fold(const vfsi::Grid& grid, int axis, const vfsi::ScalarField& field, const CarriedField& carried, int reach,
            int begin, int end) {
  const int count = grid.box.count(axis);
  double lost = 0;
  for (const vfsi::Edge& edge : vfsi::edges(grid)) {
    for (int n = begin; edge.axis == axis && n < end; ++n) {
      double leaving = 0;
      for (int g = 0; g < std::min(reach, landing_border); ++g) {
        const double value = edge.at(field, n, -1 - g);
        if (value == 0) continue;
        if (carried.gained && edge.begin <= n && n < edge.end)
          carried.gained(edge, n) += (is_open(edge.side) ? -1 : carried.mirror - 1) * value;
        if (is_open(edge.side)) continue;
        if (edge.side == vfsi::Side::unbounded) {
          leaving += value;
        } else if (edge.side == vfsi::Side::periodic) {
          edge.at(field, n, count - 1 - g % count) += value;
        } else {
          edge.at(field, n, std::min(g, count - 1)) += carried.mirror * value;
        }
      }
      lost += std::abs(leaving);
    }
  }
  return lost;
}

}  // namespace

void Transport::carry(const vfsi::Simulation& simulation, const Flow& flow, int reach,
                      std::span<const CarriedField> carried) {
  const vfsi::Grid grid = simulation.grid();
  reach_ = reach;
  const int depth = std::min(reach, landing_border);
  rows_ = {grid.box.i0 - landing_border, grid.box.j0 - depth, grid.box.i1 + landing_border, grid.box.j1 + depth};
  if (grid.periodic(1)) rows_ = {rows_.i0, grid.box.j0, rows_.i1, grid.box.j1};  // rows wrap as they are spread
  if (pending_.size() < carried.size()) pending_.resize(carried.size());
  for (Pending& pending : pending_) {
    pending.waiting = pending.buffer.scalar({grid.box.i0, rows_.j0, grid.box.i1, rows_.j1});
    pending.lost_by_row.resize(rows_.ny());
  }

  // Tall strips, since each one also moves the particles just outside it.
  const int threads = simulation.raw()->threads;
  const int strips = grid.box.cells() < 4096 || threads == 1 ? 1 : threads * std::max(rows_.ny() / (128 * threads), 1);
  const auto strip = [&](int k) {
    return vfsi::Box{rows_.i0, rows_.j0 + rows_.ny() * k / strips, rows_.i1, rows_.j0 + rows_.ny() * (k + 1) / strips};
  };
  const vfsi::Box known = grid.box.grown(shift_border);
  shared_shift_ = shift_buffer_.vector(flow.box_for(known.j0, known.j1));
  simulation.parallel(strips, [&](int k) {
    const vfsi::Box own = unshared(grid, strip(k));
    const int begin = k == 0 ? known.j0 : std::max(strip(k).j0, known.j0);
    const int end = k == strips - 1 ? known.j1 : std::min(strip(k).j1, known.j1);
    for (int j = begin; j < end; ++j) {
      if (j < own.j0 || j >= own.j1) flow.take_row(j, shared_shift_);
    }
  });
  simulation.parallel(strips, [&](int k) { carry_strip(grid, flow, carried, strip(k)); });

  for (std::size_t c = 0; c < carried.size(); ++c) {
    Pending& pending = pending_[c];
    pending.lost = std::accumulate(pending.lost_by_row.begin(), pending.lost_by_row.end(), 0.0);
    if (!grid.periodic(1)) pending.lost += fold(grid, 1, pending.waiting, carried[c], reach_, grid.box.i0, grid.box.i1);
  }
  simulation.parallel(strips, [&](int k) {
    const vfsi::Box own = strip(k);
    for (int j = std::max(own.j0, grid.box.j0); j < std::min(own.j1, grid.box.j1); ++j) {
      if (!waits(grid, own, j)) continue;
      for (std::size_t c = 0; c < carried.size(); ++c) {
        vfsi::sweep({grid.box.i0, j, grid.box.i1, j + 1},
                    [item = carried[c], waiting = pending_[c].waiting](int i, int J) {
                      item.from(i, J) = waiting(i, J) + item.background;
                    });
      }
    }
  });
}

void Transport::carry_strip(const vfsi::Grid& grid, const Flow& flow, std::span<const CarriedField> carried,
                            const vfsi::Box& strip) {
  thread_local vfsi::Buffer sum_buffer;
  thread_local vfsi::Buffer shift_buffer;
  const int field_count = static_cast<int>(carried.size());
  const OpenRows sums(sum_buffer, strip, reach_, field_count);
  const ShiftRows shift(shift_buffer, shared_shift_, unshared(grid, strip), reach_);
  for (int j = strip.j0 - reach_; j < strip.j1 + reach_; ++j) {
    if (const int next = j + reach_; shift.is_own(next)) flow.take_row(next, shift.row(next));
    if (grid.periodic(1) || (j >= grid.box.j0 && j < grid.box.j1)) move_row(grid, shift, carried, sums, j);
    const int finished = j - reach_;
    for (int c = 0; sums.wanted(finished) && c < field_count; ++c) {
      finish_row(grid, carried[c], pending_[c], sums.row(c, finished), strip);
    }
  }
}

void Transport::finish_row(const vfsi::Grid& grid, const CarriedField& carried, Pending& pending,
                           const vfsi::ScalarField& row, const vfsi::Box& strip) const {
  const int j = row.box().j0;
  pending.lost_by_row[j - rows_.j0] = fold(grid, 0, row, carried, reach_, j, j + 1);
  const bool held = waits(grid, strip, j);
  vfsi::sweep({grid.box.i0, j, grid.box.i1, j + 1},
              [row, to = held ? pending.waiting : carried.from, added = held ? 0 : carried.background](int i, int J) {
                to(i, J) = std::exchange(row(i, J), 0) + added;
              });
  for (const int first : {rows_.i0, grid.box.i1}) std::fill_n(&row(first, j), landing_border, 0.0);
}

/// The rows whose velocity no other strip reads, and that do not stand in for cells beyond the grid.
vfsi::Box Transport::unshared(const vfsi::Grid& grid, const vfsi::Box& strip) const {
  return {strip.i0, std::max(strip.j0, grid.box.j0) + 2 * reach_, strip.i1,
          std::min(strip.j1, grid.box.j1) - 2 * reach_};
}

bool Transport::waits(const vfsi::Grid& grid, const vfsi::Box& strip, int j) const {
  const bool by_side = !grid.periodic(1) && (j < grid.box.j0 + reach_ || j >= grid.box.j1 - reach_);
  return by_side || j < strip.j0 + reach_ || j >= strip.j1 - reach_;
}

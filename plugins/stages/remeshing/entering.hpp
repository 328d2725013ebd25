// The particles that start beyond an open side, and land on the grid. Where the flow comes in they bring the field's
// entering value, and where it goes out that of the last cell. Where an inflow is shut they are mirror images, as
// behind a wall.
#pragma once

#include <algorithm>
#include <span>
#include <vector>
#include <vfsi/numerics/interpolation.hpp>
#include <vfsi/numerics/sides.hpp>

#include "particles.hpp"

class EnteringParticles {
 public:
  /// Before the fields are carried.
  void trace(const vfsi::Grid& grid, const Flow& flow, std::span<const CarriedField> carried) {
    particles_.clear();
    strengths_.clear();
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      for (int n = edge.begin; is_open(edge.side) && n < edge.end; ++n) {
        const double speed = inward_speed(edge, n, flow.now);
        for (int depth = 1;; ++depth) {
          const auto [i, j] = edge.cell(n, -depth);
          const vfsi::Vec2 end = path_end(flow, {1.0 * i, 1.0 * j});
          if (edge.inward() * (edge.outermost - end[edge.axis]) >= 2) break;
          particles_.push_back({end, edge});
          for (const CarriedField& item : carried) {
            double value = edge.at(item.from, n, 0) - item.background;
            if (speed > 0) value = item.entering ? item.entering(edge, n) - item.background : 0;
            if (speed == 0 && edge.side == vfsi::Side::inflow)
              value = item.mirror * (edge.at(item.from, n, std::min(depth, 4) - 1) - item.background);
            strengths_.push_back(value);
          }
        }
      }
    }
  }

  void land(const vfsi::Grid& grid, std::span<const CarriedField> carried) const {
    const double* strengths = strengths_.data();
    for (const auto& [end, edge] : particles_) {
      const int along = 1 - edge.axis;
      const int first_i = static_cast<int>(std::floor(end.x)) - 1;
      const int first_j = static_cast<int>(std::floor(end.y)) - 1;
      for (int j = first_j; j < first_j + 4; ++j) {
        for (int i = first_i; i < first_i + 4; ++i) {
          std::array cell{i, j};
          const bool folded = fold(grid, along, cell[along]);
          if (!grid.box.contains(cell[0], cell[1])) continue;
          const double weight = vfsi::m4_prime(end.x - i) * vfsi::m4_prime(end.y - j);
          for (std::size_t c = 0; c < carried.size(); ++c) {
            const double added = (folded ? carried[c].mirror : 1) * weight * strengths[c];
            carried[c].from(cell[0], cell[1]) += added;
            if (carried[c].gained) carried[c].gained(edge, cell[along]) += added;
          }
        }
      }
      strengths += carried.size();
    }
  }

 private:
  /// Brings an index that lies behind a wall back in.
  static bool fold(const vfsi::Grid& grid, int axis, int& index) {
    const int which = index < grid.box.begin(axis) ? 0 : 1;
    if (grid.inside(axis, index) == index || !is_wall(grid.side(axis, which))) return false;
    index = 2 * (which == 0 ? grid.box.begin(axis) : grid.box.end(axis)) - 1 - index;
    return true;
  }

  /// By Heun's third-order scheme, in cells.
  static vfsi::Vec2 path_end(const Flow& flow, vfsi::Vec2 start) {
    const vfsi::Box known = flow.now.box().grown(shift_border);
    const auto shift_at = [&](vfsi::Vec2 at) {
      const double x = std::clamp<double>(at.x, known.i0, known.i1 - 1);
      const double y = std::clamp<double>(at.y, known.j0, known.j1 - 1);
      const int i = std::min(static_cast<int>(std::floor(x)), known.i1 - 2);
      const int j = std::min(static_cast<int>(std::floor(y)), known.j1 - 2);
      const auto row = [&](int J) { return (i + 1 - x) * flow.at(i, J) + (x - i) * flow.at(i + 1, J); };
      return (j + 1 - y) * row(j) + (y - j) * row(j + 1);
    };
    const vfsi::Vec2 first = shift_at(start);
    return start + 0.25 * first + 0.75 * shift_at(start + 2.0 / 3 * shift_at(start + first / 3));
  }

  struct Particle {
    vfsi::Vec2 end;
    vfsi::Edge edge;
  };
  std::vector<Particle> particles_;
  std::vector<double> strengths_;  // of each field, for each particle
};

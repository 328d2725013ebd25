// Where an elastic body's surface is: its shape's own level set, read at the material points that the map gives.
#pragma once

#include <span>
#include <vector>

#include "band.hpp"
#include "fast_marching.hpp"

class Surface {
 public:
  /// Sets `band.layer` to 0 in the solid and unknown elsewhere, and returns the box around the solid. Only cells near
  /// the last surface, `phi`, can have changed sides.
  vfsi::Box find_solid(const Band& band, const vfsi::Region& known, const vfsi::VectorField& xi,
                       const vfsi::ScalarField& phi) {
    const vfsi::ScalarField layer = band.layer;
    band.list(marks_, known, cells_,
              [=, deep = -2 * band.grid.h](int i, int j) { return (phi(i, j) > deep) & (layer(i, j) <= 1); });
    read_shape(band, xi);

    for_each_cell(band.simulation, known, [layer](int i, int j) { layer(i, j) = layer(i, j) == 0 ? 0 : unknown; });
    for (std::size_t n = 0; n < cells_.size(); ++n) layer(cells_[n].i, cells_[n].j) = distances_[n] < 0 ? 0 : unknown;
    return box_around(known, [layer](int i, int j) { return layer(i, j) == 0; });
  }

  /// Makes `phi` the distance from the surface, from `depth` inside to `reach` outside.
  void find_distance(const Band& band, const vfsi::VectorField& xi, std::span<const Cell> shell,
                     const vfsi::ScalarField& phi, double depth, double reach) {
    const double h = band.grid.h;
    cells_.clear();
    for (const auto [i, j] : shell)
      cells_.insert(cells_.end(), {{i, j}, {i + 1, j}, {i - 1, j}, {i, j + 1}, {i, j - 1}});
    read_shape(band, xi);

    marching_.prepare(band.simulation, phi, h,
                      [=, layer = band.layer](int i, int j) { return layer(i, j) == 0 ? -depth : reach; });
    // The material has stretched, so the shape's level set is scaled by its slope. No cell of the shell is farther
    // from the surface than a diagonal.
    for (std::size_t n = 0; n < shell.size(); ++n) {
      const double* value = &distances_[5 * n];
      const double slope = 0.5 * norm(vfsi::Vec2{value[1] - value[2], value[3] - value[4]});
      phi(shell[n].i, shell[n].j) = value[0] == 0 ? 0 : h * value[0] / std::max(slope, std::abs(value[0]) / 1.5);
    }

    band.repeat(phi);
    marching_.march(with_repeats(band, shell), std::max(depth, reach));
    band.repeat(phi);
  }

 private:
  void read_shape(const Band& band, const vfsi::VectorField& xi) {
    const int count = static_cast<int>(cells_.size());
    for (auto* list : {&x_, &y_, &distances_}) list->resize(count);
    for (int n = 0; n < count; ++n) {
      x_[n] = xi.x(cells_[n].i, cells_[n].j);
      y_[n] = xi.y(cells_[n].i, cells_[n].j);
    }
    band.body.shape().distance(count, x_.data(), y_.data(), distances_.data());
  }

  /// The shell, and its images within the window along an endless axis.
  std::span<const Cell> with_repeats(const Band& band, std::span<const Cell> shell) {
    cells_.assign(shell.begin(), shell.end());
    const vfsi::Box window = band.body.window();
    for (int axis = 0; axis < 2; ++axis) {
      if (band.body->endless[axis] == 0) continue;
      const std::size_t count = cells_.size();
      for (int n = window.begin(axis); n < window.end(axis); ++n) {
        const int source = band.grid.inside(axis, n);
        for (std::size_t k = 0; source != n && k < count; ++k) {
          const Cell cell = cells_[k];
          if ((axis == 0 ? cell.i : cell.j) == source) cells_.push_back(axis == 0 ? Cell{n, cell.j} : Cell{cell.i, n});
        }
      }
    }
    return cells_;
  }

  vfsi::Marks marks_;
  std::vector<Cell> cells_;
  std::vector<double> x_, y_, distances_;
  FastMarching marching_;
};

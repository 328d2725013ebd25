// An elastic body's contact with itself. Its one level set cannot tell the two sides of a fold apart, so cells just
// under the surface repel in pairs, if they face each other and are much nearer than they were at rest. The gap is held
// at several cells, which each side needs to extend its own map.
#pragma once

#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/solid.hpp>

class Folds {
 public:
  /// In cells: the gap at which the push begins, and the one that it would never let close.
  static constexpr double widest_gap = 10, least_gap = 3;

  /// True if the level set has a ridge, where two surfaces are within the widest gap.
  static bool has_fold(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::ScalarField& phi) {
    const double h = simulation.grid().h;
    return simulation.largest(body.cells(simulation.grid(), 1), [=](int i, int j) {
      const double ridge = -h * laplacian(phi, i, j, h);
      return std::abs(phi(i, j) - 0.25 * widest_gap * h) < 0.25 * widest_gap * h ? ridge : 0;
    }) > least_ridge;
  }

  /// Calls visit(i, j, force, spring), both per unit volume, in the cells that feel a push of stiffness k.
  template <class Visit>
  void push(const vfsi::Grid& grid, const vfsi::Body& body, const vfsi::ScalarField& phi, const vfsi::VectorField& xi,
            double k, Visit visit) {
    const double h = grid.h;
    list_skin(grid, body, phi, xi);
    auto first = skin_.begin();
    for (const Patch& a : skin_) {
      while (first->j < a.j - range) ++first;
      vfsi::Vec2 f;
      double spring = 0;
      for (auto b = first; b != skin_.end() && b->j <= a.j + range; ++b) {
        if (std::abs(b->i - a.i) > range) continue;
        const vfsi::Vec2 offset{1.0 * (b->i - a.i), 1.0 * (b->j - a.j)};
        const double distance = std::max(norm(offset), 1.0);
        const double gap = distance + a.depth + b->depth;
        const double facing = std::min(dot(a.normal, offset), -dot(b->normal, offset)) / distance;
        const double approach = std::min(norm(a.material - b->material) / (h * distance) - least_approach, 1.0);
        if (gap >= widest_gap || facing <= 0 || approach <= 0) continue;
        const double room = std::max(gap - least_gap, 1.0);
        const double size = k * facing * approach * a.weight * b->weight / (widest_gap * h);
        const double squeeze = (widest_gap - gap) / room;
        f += -size * squeeze * squeeze / distance * offset;
        spring += 2 * size * squeeze * (1 + squeeze) / (room * h);
      }
      if (spring > 0) visit(a.i, a.j, f, spring);
    }
  }

 private:
  /// The change of the level set's slope across a cell. Two flat faces give 1 to 2, and a smooth hollow less.
  static constexpr double least_ridge = 0.7;
  /// Cells repel once they began this many times further apart than they are, which no bend of a thin body makes them.
  static constexpr double least_approach = 1.5;
  static constexpr int range = static_cast<int>(widest_gap) + 4;

  struct Patch {
    int i, j;
    double depth, weight;  // the level set and the length of surface that the cell stands for, in cells
    vfsi::Vec2 normal, material;
  };

  void list_skin(const vfsi::Grid& grid, const vfsi::Body& body, const vfsi::ScalarField& phi,
                 const vfsi::VectorField& xi) {
    skin_.clear();
    const vfsi::Box box = body.cells(grid, 1);
    for (int j = box.j0; j < box.j1; ++j) {
      for (int i = box.i0; i < box.i1; ++i) {
        const double depth = phi(i, j) / grid.h;
        if (std::abs(depth + 1) >= 1) continue;
        skin_.push_back({i, j, depth, vfsi::mollified_delta(depth + 1, 1), gradient(phi, i, j, grid.h), xi(i, j)});
      }
    }
  }

  std::vector<Patch> skin_;
};

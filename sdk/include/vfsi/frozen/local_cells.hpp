// The few cells that rows and holds touch, numbered, and the fluid's own matrix M on them.
//
// A local vector has the uniform flow, a zero that stands for absent neighbours, the rates of all bodies and rods, and
// then the stream function of these cells, less that of the uniform flow.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>
#include <vfsi/grid.hpp>

namespace vfsi::detail {

using LocalVector = std::vector<double>;

/// M = mass L + viscous L L, where L is the five-point stencil 4, -1, with images behind the sides: of the
/// other sign, but for outflows.
struct FluidMatrix {
  double mass = 0, viscous = 0;

  double diagonal() const { return 4 * mass + 20 * viscous; }
  int reach() const { return viscous > 0 ? 2 : 1; }
};

class LocalCells {
 public:
  static constexpr int absent = 2;
  static int rate(int body, int coordinate) { return 3 + 3 * body + coordinate; }
  int rod_rate(int rod, int number) const { return first_ - rod_starts_.back() + rod_starts_[rod] + number; }

  struct Cell {
    int i = 0, j = 0;
    int depth = -1;        // steps from the nearest seed of a patch, if it is in or beside one
    bool touched = false;  // by a row or a hold
    bool inner = false;    // in a patch
  };
  /// A cell of the grid, or an image of one. The sign is 0 beyond an unbounded side.
  struct Image {
    int i, j, sign;
  };
  /// A cell in or beside a patch.
  struct Stencil {
    int centre;
    std::array<int, 4> around;  // right, above, left and below
    double diagonal;
  };

  void clear(const Grid& grid, int bodies, std::span<const int> rod_starts, const FluidMatrix& fluid) {
    for (int n = first_; n < size(); ++n) number(cells_[n].i, cells_[n].j) = 0;
    grid_ = grid;
    box_ = grid.box;
    fluid_ = fluid;
    rod_starts_ = rod_starts;
    first_ = rate(bodies, 0) + rod_starts.back();
    cells_.assign(first_, {});
    stencils_.clear();
    deep_enough_ = box_;
    for (int axis = 0; axis < 2; ++axis) {
      if (grid.side(axis, 0) == Side::unbounded) deep_enough_.begin(axis) += fluid.reach();
      if (grid.side(axis, 1) == Side::unbounded) deep_enough_.end(axis) -= fluid.reach();
    }
    numbers_.resize(box_.cells());
  }

  int first() const { return first_; }
  int size() const { return static_cast<int>(cells_.size()); }
  Cell& operator[](int n) { return cells_[n]; }
  const Cell& operator[](int n) const { return cells_[n]; }
  const FluidMatrix& fluid() const { return fluid_; }
  const std::vector<Stencil>& stencils() const { return stencils_; }

  Image image(int i, int j) const { return box_.contains(i, j) ? Image{i, j, 1} : image_beyond(i, j); }
  /// Beside an unbounded side M is not known, so no patch reaches there.
  bool may_be_inner(const Image& cell) const { return deep_enough_.contains(cell.i, cell.j); }

  /// The number of a cell of the grid, which it is given if it has none.
  int add(int i, int j) {
    int& known = number(i, j);
    if (known == 0) {
      known = size();
      cells_.push_back({i, j});
    }
    return known;
  }

  void seed(int n) {
    if (cells_[n].depth == 0) return;
    cells_[n].depth = 0;
    stencils_.push_back({n, {}, 4});
  }

  /// Makes the patches of all cells within `margin` steps of a seed, and adds the ring that M reaches from them.
  void grow_patches(int margin) {
    constexpr std::array<std::array<int, 2>, 4> steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    for (std::size_t next = 0; next < stencils_.size(); ++next) {
      Stencil stencil = stencils_[next];
      const Cell cell = cells_[stencil.centre];
      cells_[stencil.centre].inner = cell.depth <= margin && deep_enough_.contains(cell.i, cell.j);
      for (int k = 0; k < 4; ++k) {
        const Image beside = image(cell.i + steps[k][0], cell.j + steps[k][1]);
        int& n = stencil.around[k] = absent;
        stencil.diagonal += beside.sign < 0 ? 1 : 0;
        if (beside.sign <= 0 || (cell.depth == margin + fluid_.reach() && number(beside.i, beside.j) == 0)) continue;
        n = add(beside.i, beside.j);
        if (cells_[n].depth >= 0 || cell.depth == margin + fluid_.reach()) continue;
        cells_[n].depth = cell.depth + 1;
        stencils_.push_back({n, {}, 4});
      }
      stencils_[next] = stencil;
    }
  }

  /// sum += M change, for a change that is zero outside the patches.
  void add_product(const LocalVector& change, LocalVector& sum) {
    if (fluid_.viscous == 0) {
      for (const Stencil& s : stencils_) sum[s.centre] += fluid_.mass * laplacian(s, change);
      return;
    }
    curl_.assign(size(), 0.0);
    for (const Stencil& s : stencils_) curl_[s.centre] = laplacian(s, change);
    for (const Stencil& s : stencils_)
      sum[s.centre] += fluid_.mass * curl_[s.centre] + fluid_.viscous * laplacian(s, curl_);
  }

 private:
  static double laplacian(const Stencil& s, const LocalVector& f) {
    return s.diagonal * f[s.centre] - ((f[s.around[0]] + f[s.around[2]]) + (f[s.around[1]] + f[s.around[3]]));
  }

  int& number(int i, int j) { return numbers_[static_cast<std::size_t>(j - box_.j0) * box_.nx() + (i - box_.i0)]; }

  Image image_beyond(int i, int j) const {
    std::array index{i, j};
    int sign = grid_ ? 1 : 0;
    for (int axis = 0; grid_ && axis < 2; ++axis) {
      int& n = index[axis];
      const int end = n < box_.begin(axis) ? 0 : 1;
      if (!grid_->periodic(axis) && (n < box_.begin(axis) || n >= box_.end(axis))) {
        const Side side = grid_->side(axis, end);
        sign *= has_given_flux(side) ? -1 : (side == Side::outflow ? 1 : 0);
        n = 2 * (end == 0 ? box_.begin(axis) : box_.end(axis)) - 1 - n;
      }
      n = grid_->inside(axis, n);
    }
    return {index[0], index[1], sign};
  }

  std::optional<Grid> grid_;
  Box box_, deep_enough_;
  FluidMatrix fluid_;
  int first_ = 0;
  std::span<const int> rod_starts_;
  std::vector<int> numbers_;  // of all cells of the grid; 0 for none
  std::vector<Cell> cells_;
  std::vector<Stencil> stencils_;
  LocalVector curl_;
};

}  // namespace vfsi::detail

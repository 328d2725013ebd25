// The stages' rows, as sums over a local vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>
#include <vfsi/frozen/held_cells.hpp>
#include <vfsi/frozen/side_conditions.hpp>
#include <vfsi/frozen/sparse_rows.hpp>

namespace vfsi::detail {

class LocalRows {
 public:
  struct Row {
    double weight, target, force;
    Account account;
    bool on_grid;                       // or on rods, and not only on bodies
    std::span<const vfsi_entry> sites;  // as the stage gave them
    double offset = 0;                  // what the sides add to its sum
  };
  /// A row's factor on a ghost cell behind a wall or an inflow, beside that side's nth cell.
  struct Behind {
    int row, side, n;
    double factor;
  };

  /// Numbers the cells that the rows touch, and seeds a patch where they outweigh the fluid.
  void find(const GatheredTerms& terms, const HeldCells& held, const SideConditions& sides, LocalCells& cells,
            const Grid& grid) {
    const double h = grid.h;
    sides_ = sides ? &sides : nullptr;
    edges_ = edges(grid);
    behind_.clear();
    sums_.clear();
    rows_.clear();
    strongest_ = cells.fluid().diagonal();
    given_ = -1;
    const auto add_all = [&](const GatheredTerms::RowSet& set) {
      int begin = 0;
      for (const vfsi_row& row : set.rows) {
        const std::span sites(set.entries + begin, set.entries + row.end);
        const Row next{row.weight, row.target, row.force, set.account, true, sites};
        is_one_corner(next, grid.box) ? add_corner(next, cells, h) : add(next, held, cells, h);
        begin = row.end;
      }
    };
    for (const GatheredTerms::RowSet& set : terms.row_sets) add_all(set);
    given_ = size();
    add_all({Account::stored, held.seals().rows(), held.seals().entries().data()});
    for (int n = 0; n < size(); ++n) {
      if (std::isinf(rows_[n].weight)) rows_[n].weight = firmness * strongest_ / squared_length(sums_[n], cells);
    }
  }

  int size() const { return sums_.size(); }
  const Row& operator[](int n) const { return rows_[n]; }
  std::span<const SparseRows::Entry> entries(int n) const { return sums_[n]; }
  /// Only on a grid with an open side.
  const std::vector<Behind>& behind_sides() const { return behind_; }
  /// The rest seal joints.
  int given() const { return given_; }
  bool only_push() const {
    return std::all_of(rows_.begin(), rows_.end(), [](const Row& row) { return row.weight == 0; });
  }

  double value(int n, const LocalVector& x) const { return product(n, x) + rows_[n].offset; }
  double force(int n, const LocalVector& x) const {
    return rows_[n].force - rows_[n].weight * (value(n, x) - rows_[n].target);
  }

  /// Adds a row's forces at x to f; or, if not `whole`, only the part that is in proportion to x.
  void add_forces(int n, const LocalVector& x, bool whole, LocalVector& f) const {
    const double pull = whole ? force(n, x) : -rows_[n].weight * product(n, x);
    for (const auto [index, factor] : sums_[n]) f[index] += factor * pull;
  }

 private:
  /// A constraint outweighs all else by this much. More would cost digits of the factorisation.
  static constexpr double firmness = 1e5;
  /// Shares of M's diagonal from which rows take too many iterations without a patch: a mass of about 3 times the
  /// fluid's, or a third.
  static constexpr double heavy = 0.5, light = -0.16;

  double product(int n, const LocalVector& x) const {
    double sum = 0;
    for (const auto [index, factor] : sums_[n]) sum += factor * x[index];
    return sum;
  }

  void drop() {
    sums_.drop();
    while (!behind_.empty() && behind_.back().row == size()) behind_.pop_back();
  }

  bool sealing() const { return given_ >= 0; }

  static double squared_length(std::span<const SparseRows::Entry> entries, const LocalCells& cells) {
    double sum = 0;
    for (const auto [index, factor] : entries) sum += index >= cells.first() ? factor * factor : 0;
    return sum;
  }

  void touch(std::span<const SparseRows::Entry> entries, double strength, LocalCells& cells) {
    if (!std::isinf(strength)) strongest_ = std::max(strongest_, strength);
    const double diagonal = cells.fluid().diagonal();
    const bool strong = strength > heavy * diagonal || strength < light * diagonal;
    for (const auto [index, factor] : entries) {
      if (index < cells.first()) continue;
      cells[index].touched = true;
      if (strong) cells.seed(index);
    }
  }

  /// Most rows are the mass at one corner within the grid, and have nothing to merge or mirror.
  static bool is_one_corner(const Row& row, const Box& box) {
    if (row.sites.size() != 1 || std::isinf(row.weight)) return false;
    const auto [site, i, j, factor] = row.sites[0];
    return (site == VFSI_CORNER_X || site == VFSI_CORNER_Y) && factor != 0 && box.contains({i, j, i + 2, j + 2});
  }

  void add_corner(const Row& row, LocalCells& cells, double h) {
    const auto [site, i, j, factor] = row.sites[0];
    const int axis = site % 2;
    const double slope = factor / (2 * h);
    const double rising = axis == 0 ? slope : -slope;
    const std::array<SparseRows::Entry, 5> entries{{{axis, factor},
                                                    {cells.add(i, j), -rising},
                                                    {cells.add(i + 1, j), -slope},
                                                    {cells.add(i, j + 1), slope},
                                                    {cells.add(i + 1, j + 1), rising}}};
    touch(entries, row.weight * 4 * slope * slope, cells);
    sums_.append(entries);
    rows_.push_back(row);
  }

  void add(Row row, const HeldCells& held, LocalCells& cells, double h) {
    for (const vfsi_entry& site : row.sites) {
      if (!add(site, cells, h, row.offset)) return drop();
    }
    const std::span<const SparseRows::Entry> entries = sums_.open();
    const double length = squared_length(entries, cells);
    const bool constraint = std::isinf(row.weight);
    if (constraint) {
      const auto is_free = [&](auto& entry) { return entry.index >= cells.first() && held.of(entry.index) == nullptr; };
      // Only a patch can bear its weight.
      const auto is_outer = [&](auto& entry) {
        return entry.index >= cells.first() && !cells.may_be_inner({cells[entry.index].i, cells[entry.index].j, 1});
      };
      if (length == 0 || !(sealing() || std::ranges::any_of(entries, is_free)) ||
          std::ranges::any_of(entries, is_outer))
        return drop();
    }
    touch(entries, row.weight * length, cells);
    row.on_grid = length > 0 || std::ranges::any_of(row.sites, [](auto& site) { return site.site == VFSI_ROD_RATE; });
    sums_.close();
    rows_.push_back(row);
  }

  /// False if it lies past an unbounded side.
  bool add(const vfsi_entry& entry, LocalCells& cells, double h, double& offset) {
    const auto [site, i, j, factor] = entry;
    if (site >= VFSI_BODY_RATE) {
      sums_.add(site == VFSI_BODY_RATE ? LocalCells::rate(i, j) : cells.rod_rate(i, j), factor);
      return true;
    }
    const int axis = site % 2;
    const int faces = site >= VFSI_CORNER_X ? 2 : 1;
    const double slope = (axis == 0 ? factor : -factor) / (faces * h);
    sums_.add(axis, factor);
    for (int along = 0; along < faces; ++along) {
      for (int across = 0; across < 2; ++across) {
        const int I = i + (axis == 0 ? along : across);
        const int J = j + (axis == 0 ? across : along);
        const LocalCells::Image cell = cells.image(I, J);
        if (cell.sign == 0) return false;
        const double share = across == 0 ? -slope : slope;
        sums_.add(cells.add(cell.i, cell.j), share * cell.sign);
        if (sides_ != nullptr && (cell.i != I || cell.j != J)) offset += add_ghost(I, J, cell, share);
      }
    }
    return true;
  }

  double add_ghost(int i, int j, const LocalCells::Image& image, double factor) {
    const int side = image.i != i ? (i < image.i ? 0 : 1) : (j < image.j ? 2 : 3);
    if (has_given_flux(edges_[side].side)) behind_.push_back({size(), side, side < 2 ? image.j : image.i, factor});
    return factor * sides_->offset(i, j);
  }

  const SideConditions* sides_ = nullptr;
  std::array<Edge, 4> edges_{};
  std::vector<Behind> behind_;
  SparseRows sums_;
  std::vector<Row> rows_;
  int given_ = 0;
  double strongest_ = 0;
};

}  // namespace vfsi::detail

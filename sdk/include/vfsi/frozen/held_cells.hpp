// Rigid bodies within the solve. Both cells of a held face take the stream function of the body's motion,
//
//   psi = c + (V - U) x r - Omega r^2 / 2,
//
// with r from its pivot, U the uniform flow, and one unknown level c for each connected piece. Where a piece meets a
// wall, another body or its own periodic image, one constraint on the mean over the faces between seals the joint. More
// would glue together what may slide.
#pragma once

#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>
#include <vfsi/frozen/gathered_terms.hpp>
#include <vfsi/frozen/local_cells.hpp>
#include <vfsi/numerics/faces.hpp>

namespace vfsi::detail {

class HeldCells {
 public:
  struct Held {
    int cell, body, piece;
    int i, j;  // in the body's window
    Vec2 arm;  // from its pivot

    /// What psi gains for each unit of the body's three rates.
    std::array<double, 3> factors() const { return {arm.y, -arm.x, -0.5 * dot(arm, arm)}; }
  };

  void find(const Simulation& simulation, const GatheredTerms& terms, LocalCells& cells) {
    held_.clear();
    place_.clear();
    joints_.clear();
    for (const GatheredTerms::Hold& hold : terms.holds) {
      const Grid grid = simulation.grid();
      const Vec2 pivot = simulation.body(hold.body).pose().pivot;
      for (const vfsi_entry& face : hold.faces) hold_face(grid, cells, hold.body, pivot, face);
    }
    number_pieces();
    seal_joints(simulation);
  }

  const std::vector<Held>& all() const { return held_; }
  /// Null if the cell is free.
  const Held* of(int cell) const {
    return cell < static_cast<int>(place_.size()) && place_[cell] >= 0 ? &held_[place_[cell]] : nullptr;
  }
  int pieces() const { return pieces_; }
  const Rows& seals() const { return seals_; }

  /// Gives the held cells of `x` their bodies' motion, about the level that each piece has in its first cell.
  void impose(LocalVector& x) {
    levels_.clear();
    for (const Held& held : held_) {
      const auto [by_x, by_y, by_spin] = held.factors();
      const double* rate = &x[LocalCells::rate(held.body, 0)];
      const double moving = by_x * (rate[0] - x[0]) + by_y * (rate[1] - x[1]) + by_spin * rate[2];
      if (held.piece == static_cast<int>(levels_.size())) levels_.push_back(x[held.cell] - moving);
      x[held.cell] = levels_[held.piece] + moving;
    }
  }

 private:
  /// A held face whose other cell is not its body's own.
  struct Joint {
    int own, other;  // places among the held; a wall is -1 less the number of its side
    int body;
    vfsi_entry face;  // its factor is 1 if the face's velocity rises with psi in the body's own cell
  };

  void hold_face(const Grid& grid, LocalCells& cells, int body, Vec2 pivot, const vfsi_entry& face) {
    const int axis = face.site - VFSI_FACE_X;
    const std::array<std::array<int, 2>, 2> ends{{{face.i, face.j}, {face.i + axis, face.j + 1 - axis}}};
    const std::array images{cells.image(ends[0][0], ends[0][1]), cells.image(ends[1][0], ends[1][1])};
    if (images[0].sign == 0 || images[1].sign == 0 || !cells.may_be_inner(images[0]) || !cells.may_be_inner(images[1]))
      return;
    // The speed along an outflow is not solved for.
    for (int end = 0; end < 2; ++end) {
      if (is_behind_wall(grid, ends[end][0], ends[end][1]) && images[end].sign > 0) return;
    }

    std::array<int, 2> places{};
    std::array<bool, 2> own{};
    for (int end = 0; end < 2; ++end) {
      const auto [i, j] = ends[end];
      places[end] = -1 - (2 * (1 - axis) + end);
      if (is_behind_wall(grid, i, j)) continue;
      const int cell = cells.add(images[end].i, images[end].j);
      if (cell >= static_cast<int>(place_.size())) place_.resize(cell + 1, -1);
      if (place_[cell] < 0) {
        place_[cell] = static_cast<int>(held_.size());
        held_.push_back({cell, body, place_[cell], i, j, grid.position(i, j) - pivot});
        cells[cell].touched = true;
        cells.seed(cell);
      }
      places[end] = place_[cell];
      const Held& held = held_[places[end]];
      own[end] = held.body == body && held.i == i && held.j == j;
    }
    if (own[0] && own[1]) {
      const auto [low, high] = std::minmax({root(places[0]), root(places[1])});
      held_[high].piece = low;
    } else if (own[0] || own[1]) {
      const int end = own[0] ? 0 : 1;
      joints_.push_back({places[end], places[1 - end], body, {face.site, face.i, face.j, end == axis ? -1.0 : 1.0}});
    }
  }

  static bool is_behind_wall(const Grid& grid, int i, int j) {
    return (!grid.periodic(0) && (i < grid.box.i0 || i >= grid.box.i1)) ||
           (!grid.periodic(1) && (j < grid.box.j0 || j >= grid.box.j1));
  }

  /// Until they are numbered, `piece` leads to an earlier cell of the same piece.
  int root(int place) {
    while (held_[place].piece != place) place = held_[place].piece = held_[held_[place].piece].piece;
    return place;
  }

  void number_pieces() {
    pieces_ = 0;
    for (int place = 0; place < static_cast<int>(held_.size()); ++place) {
      int& piece = held_[place].piece;
      piece = piece == place ? pieces_++ : held_[piece].piece;
    }
  }

  void seal_joints(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    // A piece that meets its own image does so along one axis or the other, and from either end.
    const auto key = [&](const Joint& joint) {
      if (joint.other < 0) return std::tuple(held_[joint.own].piece, joint.other, 0, 0);
      const Held& own = held_[joint.own];
      const Held& other = held_[joint.other];
      const auto periods = [&](int offset, int axis) {
        return own.body == other.body ? static_cast<int>(std::lround(1.0 * offset / grid.box.count(axis))) : 0;
      };
      return std::tuple(own.piece, other.piece, periods(other.i - own.i, 0), periods(other.j - own.j, 1));
    };
    std::stable_sort(joints_.begin(), joints_.end(), [&](const Joint& a, const Joint& b) { return key(a) < key(b); });
    seals_.clear();
    for (auto joint = joints_.begin(); joint != joints_.end(); ++joint) {
      const auto [site, i, j, sign] = joint->face;
      const int axis = site - VFSI_FACE_X;
      seals_.face(axis, i, j, sign).point(simulation.body(joint->body), axis, face_position(grid, axis, i, j), -sign);
      if (joint + 1 == joints_.end() || key(*joint) != key(joint[1])) seals_.constrain();
    }
  }

  std::vector<Held> held_;
  std::vector<int> place_;  // of each local cell among the held, or -1
  std::vector<Joint> joints_;
  int pieces_ = 0;
  Rows seals_;
  std::vector<double> levels_;
};

}  // namespace vfsi::detail

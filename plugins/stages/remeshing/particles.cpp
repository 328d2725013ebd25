// Particles start at the cells' centres, so their stencils are plain shifted loads and stores, with no gather or
// scatter. Those that move less than a cell share one stencil of 5 x 5. The others move by nearly the same whole number
// of cells as their neighbours in the row; where they differ, each group takes its turn under a mask.
#include "particles.hpp"

#include "near_particles.hpp"
#include "packs.hpp"

namespace {

/// Calls visit(group, di, dj) for each group of the `wanted` lanes whose stencils begin at the same offset.
template <class Visit>
void for_each_group(Mask wanted, const Stencil& x, const Stencil& y, Visit visit) {
  const Lanes whole_x = unpack(x.whole);
  const Lanes whole_y = unpack(y.whole);
  for (int turn = 0; turn < lanes && !hn::AllFalse(tag, wanted); ++turn) {
    const auto lane = hn::FindFirstTrue(tag, wanted);
    const Mask group = hn::And(wanted, hn::And(x.whole == all(whole_x[lane]), y.whole == all(whole_y[lane])));
    visit(group, static_cast<int>(whole_x[lane]) - 1, static_cast<int>(whole_y[lane]) - 1);
    wanted = hn::AndNot(group, wanted);
  }
}

/// Heun's third-order Runge-Kutta scheme.
template <class ShiftAt>
Shift heun(Shift k1, ShiftAt shift_at) {
  const Shift k2 = shift_at({all(1.0 / 3) * k1.x, all(1.0 / 3) * k1.y});
  const Shift k3 = shift_at({all(2.0 / 3) * k2.x, all(2.0 / 3) * k2.y});
  return {all(0.25) * k1.x + all(0.75) * k3.x, all(0.25) * k1.y + all(0.75) * k3.y};
}

/// A field within a cell of each particle, to the same third order as M'4 would give it.
struct Parabola {
  Pack value, x, y, xx, xy, yy;

  Parabola(const std::array<const double*, 3>& rows, int n) {
    const auto at = [&](int di, int dj) { return hn::LoadU(tag, rows[dj + 1] + n + di); };
    value = at(0, 0);
    x = all(0.5) * (at(1, 0) - at(-1, 0));
    y = all(0.5) * (at(0, 1) - at(0, -1));
    xx = all(0.5) * (at(1, 0) + at(-1, 0)) - value;
    yy = all(0.5) * (at(0, 1) + at(0, -1)) - value;
    xy = all(0.25) * ((at(1, 1) + at(-1, -1)) - (at(1, -1) + at(-1, 1)));
  }
  Pack operator()(Shift d) const {
    return hn::MulAdd(d.x, hn::MulAdd(d.x, xx, hn::MulAdd(d.y, xy, x)), hn::MulAdd(d.y, hn::MulAdd(d.y, yy, y), value));
  }
};

class Row {
 public:
  Row(const vfsi::Grid& grid, const ShiftRows& shift, std::span<const CarriedField> carried, const OpenRows& sums,
      int j)
      : grid_(grid), shift_(shift), carried_(carried), sums_(sums), j_(j), source_(grid.inside(1, j)) {}

  void remesh() const {
    for (int first = grid_.box.i0; first < grid_.box.i1;) {
      const int limit = std::min(first + longest, grid_.box.i1);
      const auto after = [limit](int i) { return std::min(i + shortest, limit); };
      const bool stays = is_negligible(first, after(first));
      int end = after(first);
      while (end < limit && is_negligible(end, after(end)) == stays) end = after(end);
      stays ? stay(first, end) : move(first, end);
      first = end;
    }
  }

 private:
  // A row is taken in stretches, in which all particles move or none.
  static constexpr int shortest = 32;
  static constexpr int longest = NearParticles::most;

  /// Where the particles of a stretch go.
  struct Paths {
    alignas(64) std::array<double, longest> x, y;

    Shift at(int n) const { return {hn::Load(tag, &x[n]), hn::Load(tag, &y[n])}; }
    void set(int n, Shift to) {
      hn::Store(to.x, tag, &x[n]);
      hn::Store(to.y, tag, &y[n]);
    }
  };

  void move(int first, int end) const {
    Paths paths;
    const bool all_near = trace_near(first, end, paths);
    if (!all_near) move_far(first, end, paths);
    spread_near(first, end, paths, all_near);
  }

  /// Returns whether all of the paths are indeed short.
  [[gnu::flatten, gnu::noinline]] bool trace_near(int first, int end, Paths& paths) const {
    std::array<std::array<const double*, 3>, 2> rows{};
    for (int b = 0; b < 3; ++b) {
      const int j = source_ + b - 1;
      for (int axis = 0; axis < 2; ++axis) rows[axis][b] = &shift_.row(j)[axis](first, j);
    }
    Shift most{all(0), all(0)};
    for (int n = 0; n < end - first; n += lanes) {
      const Parabola x(rows[0], n);
      const Parabola y(rows[1], n);
      const Shift to = heun({x.value, y.value}, [&](Shift at) { return Shift{x(at), y(at)}; });
      paths.set(n, to);
      most = {hn::Max(most.x, hn::Max(hn::Abs(x.value), hn::Abs(to.x))),
              hn::Max(most.y, hn::Max(hn::Abs(y.value), hn::Abs(to.y)))};
    }
    return hn::AllTrue(tag, is_near(most));
  }

  /// Traces the long paths again, and spreads the particles that end a cell or more away.
  [[gnu::flatten, gnu::noinline]] void move_far(int first, int end, Paths& paths) const {
    const vfsi::VectorField own = shift_.row(source_);
    for (int i = first; i < end; i += lanes) {
      const Mask on_grid = hn::FirstN(tag, end - i);
      const Shift k1{hn::LoadU(tag, &own.x(i, source_)), hn::LoadU(tag, &own.y(i, source_))};
      Shift to = paths.at(i - first);
      if (const Mask far = hn::AndNot(is_near(k1), on_grid); !hn::AllFalse(tag, far)) {
        const Shift whole_way = heun(k1, [&](Shift at) { return interpolate(far, i, at); });
        to = {hn::IfThenElse(far, whole_way.x, to.x), hn::IfThenElse(far, whole_way.y, to.y)};
        paths.set(i - first, to);
      }
      if (const Mask rest = hn::AndNot(is_near(to), on_grid); !hn::AllFalse(tag, rest)) spread(rest, i, to);
    }
  }

  [[gnu::flatten, gnu::noinline]] void spread_near(int first, int end, const Paths& paths, bool all_near) const {
    NearParticles near(end - first);
    for (int n = 0; n < end - first; n += lanes) near.aim(n, paths.at(n));
    for (const CarriedField& carried : carried_) {
      if (all_near && is_negligible(carried, first, end)) {
        stay(carried, first, end);
        continue;
      }
      for_each_strength(carried, first, end, [&](int i, Pack amount) { near.load(i - first, amount); });
      std::array<double*, 5> rows{};
      for (int b = 0; b < 5; ++b) rows[b] = &sums_of(carried, j_ + b - 2)(first - 2, j_ + b - 2);
      near.spread(rows);
    }
  }

  bool is_negligible(int first, int end) const {
    return std::ranges::all_of(carried_,
                               [&](const CarriedField& carried) { return is_negligible(carried, first, end); });
  }
  bool is_negligible(const CarriedField& carried, int first, int end) const {
    if (std::abs(carried.from(first, source_) - carried.background) > carried.negligible) return false;
    Pack most = all(0);
    for_each_strength(carried, first, end, [&](int i, Pack amount) {
      __builtin_prefetch(&carried.from(i, source_ + 1));
      most = hn::Max(most, hn::Abs(amount));
    });
    return hn::AllFalse(tag, most > all(carried.negligible));
  }

  void stay(int first, int end) const {
    for (const CarriedField& carried : carried_) stay(carried, first, end);
  }
  void stay(const CarriedField& carried, int first, int end) const {
    for_each_strength(carried, first, end,
                      [to = sums_of(carried, j_), j = j_](int i, Pack amount) { add(amount, &to(i, j)); });
  }

  template <class Visit>
  void for_each_strength(const CarriedField& carried, int first, int end, Visit visit) const {
    const double* strengths = &carried.from(first, source_);
    const Pack background = all(carried.background);
    int i = first;
    for (; i + lanes <= end; i += lanes) visit(i, hn::LoadU(tag, strengths + (i - first)) - background);
    if (i < end) visit(i, strength(carried, i, end));
  }

  vfsi::ScalarField sums_of(const CarriedField& carried, int j) const {
    return sums_.row(static_cast<int>(&carried - carried_.data()), j);
  }

  bool within(int i, int count, int border) const {
    return grid_.box.i0 - border <= i && i + count <= grid_.box.i1 + border;
  }

  /// An index that has a value: itself if among the ghosts, or else its image.
  int readable(int axis, int index) const {
    const bool near = grid_.box.begin(axis) - shift_border <= index && index < grid_.box.end(axis) + shift_border;
    return near ? index : grid_.inside(axis, index);
  }

  Pack load(const vfsi::ScalarField& field, int i, int j) const {
    return within(i, lanes, shift_border) ? hn::LoadU(tag, &field(i, j)) : load_past_edge(field, i, j);
  }

  [[gnu::noinline]] Pack load_past_edge(const vfsi::ScalarField& field, int i, int j) const {
    Lanes values;
    for (int lane = 0; lane < lanes; ++lane) values[lane] = field(readable(0, i + lane), j);
    return hn::LoadU(tag, values.data());
  }

  /// Of the particles from i on, and 0 from `end` on.
  Pack strength(const CarriedField& carried, int i, int end) const {
    return hn::IfThenElseZero(hn::FirstN(tag, end - i), load(carried.from, i, source_) - all(carried.background));
  }

  Shift interpolate(Mask wanted, int i, Shift at) const {
    const Stencil x(at.x);
    const Stencil y(at.y);
    Shift result{all(0), all(0)};
    for_each_group(wanted, x, y, [&](Mask group, int di, int dj) {
      const auto both = [&](auto read) {
        Shift total{all(0), all(0)};
        for (int b = 0; b < 4; ++b) {
          const int row = readable(1, source_ + dj + b);
          const auto along = [&](const vfsi::ScalarField& field) {
            Pack sum = x.weights[0] * read(field, i + di, row);
            for (int a = 1; a < 4; ++a) sum = hn::MulAdd(x.weights[a], read(field, i + di + a, row), sum);
            return sum;
          };
          const vfsi::VectorField shift = shift_.row(row);
          total = {hn::MulAdd(y.weights[b], along(shift.x), total.x),
                   hn::MulAdd(y.weights[b], along(shift.y), total.y)};
        }
        result = {hn::IfThenElse(group, total.x, result.x), hn::IfThenElse(group, total.y, result.y)};
      };
      if (within(i + di, lanes + 3, shift_border)) {
        both([](const vfsi::ScalarField& field, int I, int J) { return hn::LoadU(tag, &field(I, J)); });
      } else {
        both([&](const vfsi::ScalarField& field, int I, int J) { return load_past_edge(field, I, J); });
      }
    });
    return result;
  }

  static void add(Pack amount, double* cells) { hn::StoreU(hn::LoadU(tag, cells) + amount, tag, cells); }

  [[gnu::noinline]] void add_past_edge(Pack amount, const vfsi::ScalarField& field, int i, int j) const {
    const Lanes values = unpack(amount);
    for (int lane = 0; lane < lanes; ++lane) {
      const int limited = std::clamp(i + lane, grid_.box.i0 - landing_border, grid_.box.i1 + landing_border - 1);
      field(grid_.periodic(0) ? grid_.inside(0, i + lane) : limited, j) += values[lane];
    }
  }

  void spread(Mask wanted, int i, Shift to) const {
    const Stencil x(to.x);
    const Stencil y(to.y);
    for_each_group(wanted, x, y, [&](Mask group, int di, int dj) {
      const bool fits = within(i + di, lanes + 3, landing_border);
      for (const CarriedField& carried : carried_) {
        const Pack amount = hn::IfThenElseZero(group, strength(carried, i, grid_.box.i1));
        std::array<vfsi::ScalarField, 4> sums;
        for (int b = 0; b < 4; ++b) sums[b] = sums_of(carried, j_ + dj + b);
        // Rows take turns, since a load stalls on a store that it overlaps only in part.
        for (int a = 0; a < 4; ++a) {
          const Pack share = amount * x.weights[a];
          for (int b = 0; b < 4; ++b) {
            if (fits) {
              add(share * y.weights[b], &sums[b](i + di + a, j_ + dj + b));
            } else {
              add_past_edge(share * y.weights[b], sums[b], i + di + a, j_ + dj + b);
            }
          }
        }
      }
    });
  }

  const vfsi::Grid grid_;
  const ShiftRows& shift_;
  const std::span<const CarriedField> carried_;
  const OpenRows& sums_;
  const int j_, source_;  // the row's number, and that of its image on the grid
};

}  // namespace

void move_row(const vfsi::Grid& grid, const ShiftRows& shift, std::span<const CarriedField> carried,
              const OpenRows& sums, int j) {
  Row(grid, shift, carried, sums, j).remesh();
}

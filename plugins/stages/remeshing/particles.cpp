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

  Parabola(const double* cells, std::ptrdiff_t stride) {
    const auto at = [&](int di, int dj) { return hn::LoadU(tag, cells + dj * stride + di); };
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
  Row(const vfsi::Grid& grid, const vfsi::VectorField& shift, std::span<const Cargo> cargo, const vfsi::Box& target,
      int j)
      : grid_(grid), shift_(shift), cargo_(cargo), target_(target), j_(j), source_(grid.inside(1, j)) {}

  [[gnu::flatten]] void remesh() const {
    const double* row_x = &shift_.x(grid_.box.i0, source_);
    const double* row_y = &shift_.y(grid_.box.i0, source_);
    const std::ptrdiff_t stride = shift_.x.stride();
    for (int first = grid_.box.i0; first < grid_.box.i1; first += NearParticles::most) {
      const int end = std::min(first + NearParticles::most, grid_.box.i1);
      if (is_negligible(first, end)) {
        for (int i = first; i < end; i += lanes) stay(hn::FirstN(tag, end - i), i);
        continue;
      }
      NearParticles near;
      for (int i = first; i < end; i += lanes) {
        const Mask on_grid = hn::FirstN(tag, end - i);
        const Parabola x(row_x + (i - grid_.box.i0), stride);
        const Parabola y(row_y + (i - grid_.box.i0), stride);
        const Shift k1{x.value, y.value};
        Shift to = heun(k1, [&](Shift at) { return Shift{x(at), y(at)}; });
        const Mask far = hn::AndNot(is_near(on_grid, k1), on_grid);
        if (!hn::AllFalse(tag, far)) {
          const Shift whole_way = heun(k1, [&](Shift at) { return interpolate(far, i, at); });
          to = {hn::IfThenElse(far, whole_way.x, to.x), hn::IfThenElse(far, whole_way.y, to.y)};
        }
        const Mask close = is_near(on_grid, to);
        near.set(i - first, close, to);
        if (const Mask rest = hn::AndNot(close, on_grid); !hn::AllFalse(tag, rest)) spread(rest, i, to);
      }
      for (const Cargo& cargo : cargo_) spread_near(near, cargo, first, end - first);
    }
  }

 private:
  static Mask is_near(Mask wanted, Shift shift) {
    return hn::And(wanted, hn::Max(hn::Abs(shift.x), hn::Abs(shift.y)) < all(1));
  }

  bool is_negligible(int first, int end) const {
    for (const Cargo& cargo : cargo_) {
      for (int i = first; i < end; i += lanes) {
        const Mask matters = hn::Abs(strength(cargo, i)) > all(cargo.negligible);
        if (!hn::AllFalse(tag, hn::And(matters, hn::FirstN(tag, end - i)))) return false;
      }
    }
    return true;
  }

  void spread_near(NearParticles& near, const Cargo& cargo, int first, int count) const {
    const double* strengths = &cargo.from(first, source_);
    const Pack background = all(cargo.background);
    const int whole = count / lanes * lanes;
    for (int n = 0; n < whole; n += lanes) near.load(n, hn::LoadU(tag, strengths + n) - background);
    if (whole < count) near.load(whole, strength(cargo, first + whole));
    near.close(whole < count ? whole + lanes : whole);

    constexpr int before = std::max(lanes, 2);
    alignas(64) std::array<double, NearParticles::most + 2 * before> unwanted;
    std::array<double*, 5> rows{};
    for (int b = 0; b < 5; ++b) {
      const int row = j_ + b - 2;
      const bool wanted = row >= target_.j0 && row < target_.j1;
      if (!wanted) unwanted.fill(0);
      rows[b] = wanted ? &cargo.to(first, row) : &unwanted[before];
    }
    for (int n = -before; n < count + 2; n += lanes) {
      const Five sums = near.sums_at(n);
      for (int b = 0; b < 5; ++b) add(sums[b], rows[b] + n);
    }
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

  Pack strength(const Cargo& cargo, int i) const { return load(cargo.from, i, source_) - all(cargo.background); }

  Shift interpolate(Mask wanted, int i, Shift at) const {
    const Stencil x(at.x);
    const Stencil y(at.y);
    Shift result{all(0), all(0)};
    for_each_group(wanted, x, y, [&](Mask group, int di, int dj) {
      const auto sum = [&](const vfsi::ScalarField& field, auto read) {
        Pack total = all(0);
        for (int b = 0; b < 4; ++b) {
          const int row = readable(1, source_ + dj + b);
          Pack along = x.weights[0] * read(field, i + di, row);
          for (int a = 1; a < 4; ++a) along = hn::MulAdd(x.weights[a], read(field, i + di + a, row), along);
          total = hn::MulAdd(y.weights[b], along, total);
        }
        return total;
      };
      const auto both = [&](auto read) {
        result = {hn::IfThenElse(group, sum(shift_.x, read), result.x),
                  hn::IfThenElse(group, sum(shift_.y, read), result.y)};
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
      const int limited = std::clamp(i + lane, grid_.box.i0 - cargo_border, grid_.box.i1 + cargo_border - 1);
      field(grid_.periodic(0) ? grid_.inside(0, i + lane) : limited, j) += values[lane];
    }
  }

  void stay(Mask wanted, int i) const {
    if (j_ < target_.j0 || j_ >= target_.j1) return;
    for (const Cargo& cargo : cargo_) add(hn::IfThenElseZero(wanted, strength(cargo, i)), &cargo.to(i, j_));
  }

  void spread(Mask wanted, int i, Shift to) const {
    const Stencil x(to.x);
    const Stencil y(to.y);
    for_each_group(wanted, x, y, [&](Mask group, int di, int dj) {
      const bool fits = within(i + di, lanes + 3, cargo_border);
      for (const Cargo& cargo : cargo_) {
        const Pack carried = hn::IfThenElseZero(group, strength(cargo, i));
        for (int a = 0; a < 4; ++a) {
          const Pack column = carried * x.weights[a];
          for (int b = 0; b < 4; ++b) {
            const int row = j_ + dj + b;
            if (row < target_.j0 || row >= target_.j1) continue;
            if (fits) {
              add(column * y.weights[b], &cargo.to(i + di + a, row));
            } else {
              add_past_edge(column * y.weights[b], cargo.to, i + di + a, row);
            }
          }
        }
      }
    });
  }

  const vfsi::Grid grid_;
  const vfsi::VectorField shift_;
  const std::span<const Cargo> cargo_;
  const vfsi::Box target_;
  const int j_, source_;  // the row's number, and that of its image on the grid
};

}  // namespace

void remesh(const vfsi::Grid& grid, const vfsi::VectorField& shift, int reach, std::span<const Cargo> cargo,
            const vfsi::Box& target) {
  const vfsi::Box sources = grid.periodic(1) ? target.grown(reach) : intersection(target.grown(reach), grid.box);
  for (int j = sources.j0; j < sources.j1; ++j) Row(grid, shift, cargo, target, j).remesh();
}

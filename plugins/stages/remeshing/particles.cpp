// Particles start at the cells' centres, so neighbours in a row nearly always move by the same whole number of cells.
// Their stencils are then plain shifted loads and stores, with no gather or scatter, at any CFL number. Where they
// differ, each group takes its turn under a mask.
#include "particles.hpp"

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <array>

namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Pack = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr Tag tag;
constexpr int lanes = hn::MaxLanes(tag);
using Lanes = std::array<double, lanes>;

Pack all(double value) { return hn::Set(tag, value); }

Lanes unpack(Pack pack) {
  Lanes values;
  hn::StoreU(pack, tag, values.data());
  return values;
}

struct Shift {
  Pack x, y;
};

/// The M'4 weights of the four cells around a displacement, which begin at `whole` - 1.
struct Stencil {
  Pack whole;
  Pack weights[4];

  explicit Stencil(Pack displacement) : whole(hn::Floor(displacement)) {
    const Pack t = displacement - whole;
    const Pack s = all(1) - t;
    const Pack outer = all(-0.5) * t * s;
    weights[0] = outer * s;
    weights[1] = hn::MulAdd(t * t, hn::MulAdd(all(1.5), t, all(-2.5)), all(1));
    weights[2] = hn::MulAdd(s * s, hn::MulAdd(all(1.5), s, all(-2.5)), all(1));
    weights[3] = outer * t;
  }
};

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

class Row {
 public:
  Row(const vfsi::Grid& grid, const vfsi::VectorField& shift, std::span<const Cargo> cargo, const vfsi::Box& target,
      int j)
      : grid_(grid), shift_(shift), cargo_(cargo), target_(target), j_(j), source_(grid.inside(1, j)) {}

  [[gnu::flatten]] void remesh() const {
    for (int i = grid_.box.i0; i < grid_.box.i1; i += lanes) {
      const Mask on_grid = hn::FirstN(tag, grid_.box.i1 - i);
      Mask moving = hn::FirstN(tag, 0);
      for (const Cargo& cargo : cargo_) moving = hn::Or(moving, hn::Abs(strength(cargo, i)) > all(cargo.negligible));
      if (hn::AllFalse(tag, hn::And(moving, on_grid))) {
        stay(on_grid, i);
        continue;
      }
      // Heun's third-order Runge-Kutta scheme.
      const Shift k1{load(shift_.x, i, source_), load(shift_.y, i, source_)};
      const Shift k2 = interpolate(on_grid, i, {all(1.0 / 3) * k1.x, all(1.0 / 3) * k1.y});
      const Shift k3 = interpolate(on_grid, i, {all(2.0 / 3) * k2.x, all(2.0 / 3) * k2.y});
      spread(on_grid, i, {all(0.25) * k1.x + all(0.75) * k3.x, all(0.25) * k1.y + all(0.75) * k3.y});
    }
  }

 private:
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

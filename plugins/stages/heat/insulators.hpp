// Insulated bodies that move. The grid would blur whatever differs across their surfaces, and so let it in. So the
// scalar is carried and diffused as if the fluid went on into them, and shows their own value only between steps.
// What they take up all the same is given back to the fluid beside them.
#pragma once

#include <algorithm>
#include <string>
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/windows.hpp>

#include "conditions.hpp"

class MovingInsulators {
 public:
  /// Each keeps the mean of the values that it begins with.
  void start(const vfsi::Simulation& simulation, const vfsi::Field& scalar, const std::vector<Insulated>& insulated,
             const vfsi::PerBody<vfsi::ScalarField>& level_set) {
    const vfsi::Grid grid = simulation.grid();
    for (const Insulated& item : insulated) {
      const vfsi::Body body = simulation.body(item.body);
      if (body.rigid() && body.motion().stays_still(simulation.clock().end)) continue;
      Content content{};
      for_each_near(grid, body, [&, phi = level_set[body], T = scalar[0]](int i, int j, int I, int J) {
        const double volume = phi(i, j) < 0 ? grid.metric().cell_depth(J) : 0;
        content = {content.amount + volume * T(I, J), content.volume + volume};
      });
      bodies_.push_back({body, content.volume > 0 ? content.amount / content.volume : scalar.background()});
    }
    if (bodies_.empty()) return;
    const std::string name(scalar.name());
    extended_ = simulation.create_field(name + "_extended", 1, VFSI_CARRIED | VFSI_UNLISTED | VFSI_PRIVATE);
    extended_.background() = scalar.background();
    kept_ = reinterpret_cast<Kept*>(
        simulation.create_values(name + "_enclosed", 3 * static_cast<int>(bodies_.size()), VFSI_PRIVATE));
  }

  /// Whether a cell of the grid is within or beside one, so that its value jumps as the surface passes.
  bool disturb(const vfsi::Grid& grid, const vfsi::PerBody<vfsi::ScalarField>& level_set, int i, int j) const {
    bool found = false;
    for (const Insulator& item : bodies_) {
      if (!item.body.present()) continue;
      const vfsi::ScalarField phi = level_set[item.body];
      for_each_image(grid, {i, j, i + 1, j + 1}, phi.box(), [&](const vfsi::Box& /*part*/, int di, int dj) {
        found = found || phi(i + di, j + dj) < 2 * grid.h;
      });
    }
    return found;
  }

  /// Before heat flows.
  void open(const vfsi::Simulation& simulation, const vfsi::Field& scalar) const {
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      if (kept_[n].phase != closed) continue;
      kept_[n].phase = opened;
      for_each_near(simulation.grid(), bodies_[n].body,
                    [T = scalar[0], from = extended_[0]](int /*i*/, int /*j*/, int I, int J) { T(I, J) = from(I, J); });
    }
    if (!bodies_.empty()) simulation.fill_ghosts(scalar);
  }

  /// Once it has.
  void close(const vfsi::Simulation& simulation, const vfsi::Field& scalar,
             const vfsi::PerBody<vfsi::ScalarField>& level_set) {
    if (bodies_.empty()) return;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField T = scalar[0];
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      const vfsi::Body& body = bodies_[n].body;
      body.present() ? settle(grid, body, level_set[body], T, kept_[n]) : void(kept_[n].phase = unknown);
    }
    extended_.background() = scalar.background();
    simulation.for_each_cell([T, to = extended_[0]](int i, int j) { to(i, j) = T(i, j); });
    for (const Insulator& item : bodies_) {
      if (!item.body.present()) continue;
      for_each_near(grid, item.body, [&, phi = level_set[item.body]](int i, int j, int I, int J) {
        if (phi(i, j) < 0) T(I, J) = item.value;
      });
    }
    simulation.fill_ghosts(scalar);
  }

 private:
  struct Insulator {
    vfsi::Body body;
    double value;
  };
  struct Content {
    double amount, volume;
  };
  static constexpr double unknown = 0, closed = 1, opened = 2;
  struct Kept {
    double phase;
    Content content;  // when it was last closed
  };
  static constexpr int layers = 5;

  /// Calls visit(i, j, I, J) in order: a cell of the window, and that of the grid.
  template <class Visit>
  static void for_each_near(const vfsi::Grid& grid, const vfsi::Body& body, Visit visit) {
    for_each_image(grid, body.cells(grid, 1), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      for (int j = part.j0; j < part.j1; ++j) {
        for (int i = part.i0; i < part.i1; ++i) visit(i, j, i + di, j + dj);
      }
    });
  }

  static Content content_of(const vfsi::Grid& grid, const vfsi::Body& body, const vfsi::ScalarField& phi,
                            const vfsi::ScalarField& T) {
    Content sum{};
    for_each_near(grid, body, [&](int i, int j, int I, int J) {
      const double volume =
          phi(i, j) < grid.h ? vfsi::solid_fraction(phi(i, j), grid.h) * grid.metric().cell_depth(J) : 0;
      sum = {sum.amount + volume * T(I, J), sum.volume + volume};
    });
    return sum;
  }

  void settle(const vfsi::Grid& grid, const vfsi::Body& body, const vfsi::ScalarField& phi, const vfsi::ScalarField& T,
              Kept& kept) {
    const auto is_beside = [&](int i, int j) { return phi(i, j) >= 0 && phi(i, j) < 2 * grid.h; };
    const auto fluid_in = [&](int i, int j) {
      return (1 - vfsi::solid_fraction(phi(i, j), grid.h)) * grid.metric().cell_depth(j);
    };
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    Content rim{};
    for_each_near(grid, body, [&](int i, int j, int I, int J) {
      if (!is_beside(i, j)) return;
      low = std::min(low, T(I, J));
      high = std::max(high, T(I, J));
      rim = {rim.amount + fluid_in(i, j) * T(I, J), rim.volume + fluid_in(i, j)};
    });
    if (rim.volume == 0) return void(kept.phase = unknown);
    const double mean = std::clamp(rim.amount / rim.volume, low, high);

    // The body's own volume on the grid wavers, which must not count.
    const Content before = content_of(grid, body, phi, T);
    double owed = before.amount - kept.content.amount - mean * (before.volume - kept.content.volume);
    const vfsi::ScalarField extended = extend(grid, body, phi, T, mean);
    for_each_near(grid, body, [&](int i, int j, int I, int J) {
      if (phi(i, j) < 0) owed -= fluid_in(i, j) * (extended(i, j) - std::exchange(T(I, J), extended(i, j)));
    });
    const double bound = owed > 0 ? high : low;
    const double room = (bound - mean) * rim.volume;
    const double share = kept.phase == opened && room * owed > 0 ? std::min(owed / room, 1.0) : 0;
    for_each_near(grid, body, [&](int i, int j, int I, int J) {
      if (is_beside(i, j)) T(I, J) += share * (bound - T(I, J));
    });
    kept = {closed, content_of(grid, body, phi, T)};
  }

  /// Each layer within the body gets the mean of the neighbours that are known.
  vfsi::ScalarField extend(const vfsi::Grid& grid, const vfsi::Body& body, const vfsi::ScalarField& phi,
                           const vfsi::ScalarField& T, double deep) {
    const vfsi::VectorField both = buffer_.vector(body.window());
    const vfsi::ScalarField value = both.x;
    const vfsi::ScalarField layer = both.y;
    both.fill({deep, layers + 1});
    for_each_near(grid, body, [&](int i, int j, int I, int J) {
      if (phi(i, j) >= 0) both.set(i, j, {T(I, J), 0});
    });
    for (int number = 1; number <= layers; ++number) {
      for_each_near(grid, body, [&](int i, int j, int /*I*/, int /*J*/) {
        if (layer(i, j) < number) return;
        Content sum{};
        for (const auto& [a, b] : {std::pair(i + 1, j), {i - 1, j}, {i, j + 1}, {i, j - 1}}) {
          if (layer(a, b) < number) sum = {sum.amount + value(a, b), sum.volume + 1};
        }
        if (sum.volume > 0) both.set(i, j, {sum.amount / sum.volume, 1.0 * number});
      });
    }
    return value;
  }

  std::vector<Insulator> bodies_;
  vfsi::Field extended_;
  Kept* kept_ = nullptr;
  vfsi::Buffer buffer_;
};

// Solves, for any masses and conductances that are not negative,
//
//   mass x - sum over the cell's faces of conductance (x_beside - x) = load,
//
// by conjugate gradients. A V-cycle over blocks of 2 x 2 cells preconditions them.
#pragma once

#include <deque>
#include <vfsi/numerics/conjugate_gradients.hpp>
#include <vfsi/simulation.hpp>

class Multigrid {
 public:
  /// The cells are numbered from 0. All axes wrap around, so a closed side is a last face with no conductance.
  struct Level {
    vfsi::ScalarField mass, load, x, spare;
    vfsi::VectorField conductance;  // towards the next cell along each axis

    double product(const vfsi::ScalarField& f, int i, int j) const {
      const auto flux = [&](double share, int I, int J) { return share * (f(i, j) - f(I, J)); };
      return mass(i, j) * f(i, j) + (flux(conductance.x(i, j), i + 1, j) + flux(conductance.x(i - 1, j), i - 1, j)) +
             (flux(conductance.y(i, j), i, j + 1) + flux(conductance.y(i, j - 1), i, j - 1));
    }
    double diagonal(int i, int j) const {
      return mass(i, j) + (conductance.x(i, j) + conductance.x(i - 1, j)) +
             (conductance.y(i, j) + conductance.y(i, j - 1));
    }
  };

  /// The caller fills its mass, conductance and load.
  const Level& finest(int nx, int ny) {
    for (vfsi::Box box{0, 0, nx, ny}; levels_.empty() || levels_.back().x.box().cells() > 1;
         box = {0, 0, (box.i1 + 1) / 2, (box.j1 + 1) / 2}) {
      levels_.push_back({make(box), make(box), make(box), make(box), {make(box), make(box)}});
    }
    if (!direction_) direction_ = make(levels_[0].x.box());
    return levels_[0];
  }

  /// Adds the solution to `sum`, and uses up the load. Returns whether it converged.
  bool solve(const vfsi::Simulation& simulation, const vfsi::ScalarField& sum) const {
    for (std::size_t n = 0; n < levels_.size(); ++n) {
      if (n > 0) coarsen(simulation, levels_[n - 1], levels_[n]);
      wrap(levels_[n].conductance.x);
      wrap(levels_[n].conductance.y);
    }
    return vfsi::conjugate_gradients(Problem{*this, simulation, levels_[0], direction_, sum}, most_passes).reached;
  }

 private:
  static constexpr double tolerance = 1e-5;
  static constexpr int most_passes = 200;
  static constexpr double damping = 0.8;  // of Jacobi's sweeps; the best smoother for five points

  struct Problem {
    const Multigrid& multigrid;
    const vfsi::Simulation& simulation;
    Level fine;
    vfsi::ScalarField direction, sum;
    double first_error = 0;

    double precondition() const {
      multigrid.cycle(simulation);
      return simulation.sum(sum.box(), [at = fine](int i, int j) { return at.load(i, j) * at.x(i, j); });
    }
    bool is_small(double error) {
      first_error = first_error == 0 ? error : first_error;
      return error <= vfsi::square(tolerance) * first_error;
    }
    double aim(double kept) const {
      simulation.for_each_cell(sum.box(),
                               [kept, z = fine.x, d = direction](int i, int j) { d(i, j) = z(i, j) + kept * d(i, j); });
      wrap(direction);
      return simulation.sum(sum.box(), [at = fine, d = direction](int i, int j) {
        return d(i, j) * (at.spare(i, j) = at.product(d, i, j));
      });
    }
    void advance(double step) const {
      simulation.for_each_cell(sum.box(), [step, at = fine, d = direction, x = sum](int i, int j) {
        x(i, j) += step * d(i, j);
        at.load(i, j) -= step * at.spare(i, j);
      });
    }
  };

  /// With one layer of ghost cells, which begin as zeros.
  vfsi::ScalarField make(const vfsi::Box& box) {
    const vfsi::ScalarField wider = buffers_.emplace_back().scalar(box.grown(1));
    return {&wider(0, 0), box, wider.stride()};
  }

  static void wrap(const vfsi::ScalarField& f) {
    const vfsi::Box box = f.box();
    for (int j = 0; j < box.j1; ++j) {
      f(-1, j) = f(box.i1 - 1, j);
      f(box.i1, j) = f(0, j);
    }
    for (int i = 0; i < box.i1; ++i) {
      f(i, -1) = f(i, box.j1 - 1);
      f(i, box.j1) = f(i, 0);
    }
  }

  static double block_sum(const vfsi::ScalarField& f, int i, int j) {
    const auto at = [&](int I, int J) { return f.box().contains(I, J) ? f(I, J) : 0; };
    return (at(2 * i, 2 * j) + at(2 * i + 1, 2 * j)) + (at(2 * i, 2 * j + 1) + at(2 * i + 1, 2 * j + 1));
  }

  /// A block's face is two faces side by side, and twice as long a way.
  static void coarsen(const vfsi::Simulation& simulation, const Level& fine, const Level& coarse) {
    const vfsi::Box box = fine.x.box();
    simulation.for_each_cell(coarse.x.box(), [=](int i, int j) {
      const int I = std::min(2 * i + 1, box.i1 - 1);
      const int J = std::min(2 * j + 1, box.j1 - 1);
      coarse.mass(i, j) = block_sum(fine.mass, i, j);
      coarse.conductance.set(i, j,
                             {box.i1 > 2 ? 0.5 * (fine.conductance.x(I, 2 * j) + fine.conductance.x(I, J)) : 0,
                              box.j1 > 2 ? 0.5 * (fine.conductance.y(2 * i, J) + fine.conductance.y(I, J)) : 0});
    });
  }

  static void sweep(const vfsi::Simulation& simulation, const Level& level, const vfsi::ScalarField& from,
                    const vfsi::ScalarField& to) {
    wrap(from);
    simulation.for_each_cell(to.box(), [=](int i, int j) {
      to(i, j) = from(i, j) + damping * (level.load(i, j) - level.product(from, i, j)) / level.diagonal(i, j);
    });
  }

  void cycle(const vfsi::Simulation& simulation) const {
    for (std::size_t n = 0; n < levels_.size(); ++n) {
      const Level level = levels_[n];
      const vfsi::Box box = level.x.box();
      simulation.for_each_cell(
          box, [level](int i, int j) { level.spare(i, j) = damping * level.load(i, j) / level.diagonal(i, j); });
      sweep(simulation, level, level.spare, level.x);
      if (n + 1 == levels_.size()) break;
      wrap(level.x);
      simulation.for_each_cell(
          box, [level](int i, int j) { level.spare(i, j) = level.load(i, j) - level.product(level.x, i, j); });
      const vfsi::ScalarField load = levels_[n + 1].load;
      simulation.for_each_cell(load.box(), [=](int i, int j) { load(i, j) = block_sum(level.spare, i, j); });
    }
    for (std::size_t n = levels_.size() - 1; n-- > 0;) {
      const Level level = levels_[n];
      simulation.for_each_cell(
          level.x.box(), [level, coarse = levels_[n + 1].x](int i, int j) { level.x(i, j) += coarse(i / 2, j / 2); });
      sweep(simulation, level, level.x, level.spare);
      sweep(simulation, level, level.spare, level.x);
    }
  }

  std::deque<vfsi::Buffer> buffers_;
  std::vector<Level> levels_;
  vfsi::ScalarField direction_;
};

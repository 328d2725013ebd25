// The field whose gradient comes nearest to a given vector field, in the sense of least squares over the faces
// between cells. That is a Poisson equation with no flux through the sides, which cosine transforms solve.
#pragma once

#include <fftw3.h>

#include <array>
#include <memory>
#include <numbers>
#include <vector>
#include <vfsi/simulation.hpp>

class Potential {
 public:
  explicit Potential(const vfsi::Grid& grid) : values_(buffer_.reserve(grid.box.cells())) {
    std::array<fftw_r2r_kind, 2> there{};
    std::array<fftw_r2r_kind, 2> back{};
    for (int axis = 0; axis < 2; ++axis) {
      const int period = grid.box.count(axis) * (grid.periodic(axis) ? 1 : 2);
      there[axis] = grid.periodic(axis) ? FFTW_R2HC : FFTW_REDFT10;
      back[axis] = grid.periodic(axis) ? FFTW_HC2R : FFTW_REDFT01;
      scale_ /= period;
      for (int m = 0; m < grid.box.count(axis); ++m) {
        eigenvalues_[axis].push_back(vfsi::square(2 * std::sin(std::numbers::pi * m / period)));
      }
    }
    const auto plan = [&](std::array<fftw_r2r_kind, 2> kinds) {
      return fftw_plan_r2r_2d(grid.box.ny(), grid.box.nx(), values_, values_, kinds[1], kinds[0], FFTW_ESTIMATE);
    };
    forward_.reset(plan(there));
    backward_.reset(plan(back));
  }

  /// `slope` has one layer of ghost cells. The result has a mean of zero.
  void solve(const vfsi::Simulation& simulation, const vfsi::VectorField& slope, const vfsi::ScalarField& result) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Box box = grid.box;
    const vfsi::ScalarField work(values_, box, box.nx());
    const vfsi::Box joined{box.i0 - (grid.periodic(0) ? 1 : 0), box.j0 - (grid.periodic(1) ? 1 : 0),
                           box.i1 + (grid.periodic(0) ? 1 : 0), box.j1 + (grid.periodic(1) ? 1 : 0)};
    simulation.for_each_cell([=, h = grid.h](int i, int j) {
      const auto flux = [&](const vfsi::ScalarField& part, int I, int J) {
        return joined.contains(I, J) ? 0.5 * h * (part(i, j) + part(I, J)) : 0;
      };
      work(i, j) = (flux(slope.x, i - 1, j) - flux(slope.x, i + 1, j)) +  //
                   (flux(slope.y, i, j - 1) - flux(slope.y, i, j + 1));
    });

    fftw_execute(forward_.get());
    simulation.for_each_cell([=, scale = scale_, x = eigenvalues_[0].data(), y = eigenvalues_[1].data()](int i, int j) {
      const double eigenvalue = x[i - box.i0] + y[j - box.j0];
      work(i, j) *= (eigenvalue > 0 ? scale : 0) / (eigenvalue > 0 ? eigenvalue : 1);
    });
    fftw_execute(backward_.get());
    simulation.for_each_cell([=](int i, int j) { result(i, j) = work(i, j); });
  }

 private:
  struct DestroyPlan {
    void operator()(fftw_plan_s* plan) const { fftw_destroy_plan(plan); }
  };

  vfsi::Buffer buffer_;
  double* values_;
  double scale_ = 1;
  std::array<std::vector<double>, 2> eigenvalues_;
  std::unique_ptr<fftw_plan_s, DestroyPlan> forward_, backward_;
};

// A stand-in for `poisson` that is short and slow. vfsi::VelocitySolve does all but the two solves on the whole grid,
// and those are left to a sparse factorisation. Either all sides are walls, or all are unbounded.
#include <Eigen/SparseCholesky>
#include <cmath>
#include <numbers>
#include <vector>
#include <vfsi/velocity_solve.hpp>

class PlainPoisson final : public vfsi::VelocitySolve {
 public:
  static void describe(vfsi::Description<PlainPoisson>& d) {
    d.stage("plain-poisson", "Finds the velocity, by a sparse factorisation.").solves();
    VelocitySolve::describe(d);
  }

  void start(const vfsi::Simulation& simulation) {
    VelocitySolve::start(simulation);
    const vfsi::Grid grid = simulation.grid();
    open_ = grid.side(0, 0) == vfsi::Side::unbounded;
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (edge.side == vfsi::Side::periodic || is_wall(edge.side) == open_)
        throw vfsi::Error("it takes four walls or four unbounded sides; use 'poisson' for others");
    }
    poisson_.compute(matrix(grid.box, 0, 1, !open_));
    green_.resize(grid.box.nx() + 1, grid.box.ny() + 1);
    for (int j = 0; j < green_.cols(); ++j) {
      for (int i = j == 0 ? 1 : 0; i < green_.rows(); ++i)
        green_(i, j) = -std::log(std::hypot(i, j)) / (2 * std::numbers::pi);
    }
  }

  void invert(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega,
              const vfsi::ScalarField& psi) override {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Box box = grid.box;
    const Eigen::MatrixXd circulation = grid.h * grid.h * values(omega, box);
    Eigen::MatrixXd load = circulation;
    // Beyond an unbounded side, psi is the sum over the vortices of all cells.
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      for (int n = edge.begin; open_ && n < edge.end; ++n) {
        const auto [I, J] = edge.cell(n, -1);
        psi(I, J) = 0;
        for (int j = 0; j < box.ny(); ++j) {
          for (int i = 0; i < box.nx(); ++i)
            psi(I, J) += circulation(i, j) * green_(std::abs(box.i0 + i - I), std::abs(box.j0 + j - J));
        }
        const auto [i, j] = edge.cell(n, 0);
        load(i - box.i0, j - box.j0) += psi(I, J);
      }
    }
    values(psi, box) = Eigen::VectorXd(poisson_.solve(load.reshaped())).reshaped(box.nx(), box.ny());
  }

  void diffuse(const vfsi::Simulation& simulation, double fourier, const vfsi::ScalarField& source,
               const vfsi::ScalarField& result) override {
    const vfsi::Box box = simulation.grid().box;
    if (std::exchange(fourier_, fourier) != fourier) diffusion_.compute(matrix(box, 1, fourier, true));
    const Eigen::MatrixXd load = values(source, box);
    values(result, box) = Eigen::VectorXd(diffusion_.solve(load.reshaped())).reshaped(box.nx(), box.ny());
  }

 private:
  using Matrix = Eigen::SparseMatrix<double>;
  using Cells = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

  static Cells values(const vfsi::ScalarField& f, const vfsi::Box& box) {
    return {&f(box.i0, box.j0), box.nx(), box.ny(), Eigen::OuterStride<>(f.stride())};
  }

  /// The lower half of  one - scale h^2 laplacian. Between walls, each ghost cell has its neighbour's value negated.
  static Matrix matrix(const vfsi::Box& box, double one, double scale, bool walls) {
    std::vector<Eigen::Triplet<double>> entries;
    for (int j = 0, n = 0; j < box.ny(); ++j) {
      for (int i = 0; i < box.nx(); ++i, ++n) {
        const int sides = (i == 0 || i == box.nx() - 1 ? 1 : 0) + (j == 0 || j == box.ny() - 1 ? 1 : 0);
        entries.emplace_back(n, n, one + scale * (walls ? 4 + sides : 4));
        if (i > 0) entries.emplace_back(n, n - 1, -scale);
        if (j > 0) entries.emplace_back(n, n - box.nx(), -scale);
      }
    }
    const auto size = static_cast<Eigen::Index>(box.cells());
    Matrix lower(size, size);
    lower.setFromTriplets(entries.begin(), entries.end());
    return lower;
  }

  bool open_ = false;
  double fourier_ = 0;
  Eigen::MatrixXd green_;  // by the distance in cells along each axis
  Eigen::SimplicialLDLT<Matrix> poisson_, diffusion_;
};

VFSI_PLUGIN(PlainPoisson)

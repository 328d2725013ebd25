// A fast solver that is short and slow: it leaves the two solves on the whole grid to a sparse factorisation. Either
// all sides are walls, or all are unbounded.
#include <Eigen/SparseCholesky>
#include <cmath>
#include <numbers>
#include <vector>
#include <vfsi/fast_solver.hpp>
#include <vfsi/numerics/sides.hpp>

class PlainPoisson {
 public:
  static void describe(vfsi::Description<PlainPoisson>& d) {
    d.fast_solver("plain-poisson", "Solves by a sparse factorisation.");
  }

  void start(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    open_ = grid.side(0, 0) == vfsi::Side::unbounded;
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (edge.side == vfsi::Side::periodic || is_wall(edge.side) == open_)
        throw vfsi::Error("it takes four walls or four unbounded sides; use the fast solver 'fft' for others");
    }
    poisson_.compute(matrix(grid.box, 0, !open_));
    green_.resize(grid.box.nx() + 1, grid.box.ny() + 1);
    for (int j = 0; j < green_.cols(); ++j) {
      for (int i = j == 0 ? 1 : 0; i < green_.rows(); ++i)
        green_(i, j) = -std::log(std::hypot(i, j)) / (2 * std::numbers::pi);
    }
  }

  void invert(const vfsi::Simulation& simulation, const vfsi::ScalarField& source, const vfsi::ScalarField& psi) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Box box = grid.box;
    const Eigen::MatrixXd circulation = values(source, box);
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

  void diffuse(const vfsi::Simulation& simulation, double shift, const vfsi::ScalarField& source,
               const vfsi::ScalarField& result) {
    const vfsi::Box box = simulation.grid().box;
    if (std::exchange(shift_, shift) != shift) diffusion_.compute(matrix(box, shift, true));
    const Eigen::MatrixXd load = values(source, box);
    values(result, box) = Eigen::VectorXd(diffusion_.solve(load.reshaped())).reshaped(box.nx(), box.ny());
  }

 private:
  using Matrix = Eigen::SparseMatrix<double>;
  using Cells = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

  static Cells values(const vfsi::ScalarField& f, const vfsi::Box& box) {
    return {&f(box.i0, box.j0), box.nx(), box.ny(), Eigen::OuterStride<>(f.stride())};
  }

  /// The lower half of  shift - h^2 laplacian. Between walls, each ghost cell has its neighbour's value negated.
  static Matrix matrix(const vfsi::Box& box, double shift, bool walls) {
    std::vector<Eigen::Triplet<double>> entries;
    for (int j = 0, n = 0; j < box.ny(); ++j) {
      for (int i = 0; i < box.nx(); ++i, ++n) {
        const int sides = (i == 0 || i == box.nx() - 1 ? 1 : 0) + (j == 0 || j == box.ny() - 1 ? 1 : 0);
        entries.emplace_back(n, n, shift + (walls ? 4 + sides : 4));
        if (i > 0) entries.emplace_back(n, n - 1, -1);
        if (j > 0) entries.emplace_back(n, n - box.nx(), -1);
      }
    }
    const auto size = static_cast<Eigen::Index>(box.cells());
    Matrix lower(size, size);
    lower.setFromTriplets(entries.begin(), entries.end());
    return lower;
  }

  bool open_ = false;
  double shift_ = -1;
  Eigen::MatrixXd green_;  // by the distance in cells along each axis
  Eigen::SimplicialLDLT<Matrix> poisson_, diffusion_;
};

VFSI_PLUGIN(PlainPoisson)

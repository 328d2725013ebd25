// (shift + L) x = source between four walls, by successive over-relaxation. L is the stencil (4, -1, -1, -1, -1), and
// behind a wall x has its mirror image with the other sign.
#include <cmath>
#include <numbers>
#include <vfsi/fast_solver.hpp>
#include <vfsi/numerics/sides.hpp>

using vfsi::ScalarField;
using vfsi::Simulation;

struct Solver {
  static void describe(vfsi::Description<Solver>& d) { d.fast_solver("@NAME@", "Successive over-relaxation."); }

  static void start(const Simulation& simulation) {
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      if (!is_wall(edge.side)) throw vfsi::Error("it takes four walls; use the fast solver 'fft' for other sides");
    }
  }

  static void invert(const Simulation& simulation, const ScalarField& source, const ScalarField& psi) {
    diffuse(simulation, 0, source, psi);
  }

  static void diffuse(const Simulation& simulation, double shift, const ScalarField& source, const ScalarField& x) {
    const vfsi::Box box = simulation.grid().box;
    const int cells = std::max(box.nx(), box.ny());
    const double relaxation = 2 / (1 + std::sin(std::numbers::pi / cells));
    x.fill(0);
    for (int pass = 0; pass < 4 * cells; ++pass) {  // which lowers the error by about exp(-8 pi)
      for (int j = box.j0; j < box.j1; ++j) {
        for (int i = box.i0; i < box.i1; ++i) {
          double diagonal = shift + 4;
          double sum = source(i, j);
          for (const auto& [I, J] : {std::pair{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}})
            box.contains(I, J) ? sum += x(I, J) : diagonal += 1;
          x(i, j) += relaxation * (sum / diagonal - x(i, j));
        }
      }
    }
  }
};

VFSI_PLUGIN(Solver)

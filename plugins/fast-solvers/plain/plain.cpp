// The fluid's equations by conjugate gradients on the five-point stencil: short, slow, and a check on `fft`. Beyond
// unbounded sides the stream function is the sum over the vortices of all cells.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <vfsi/fast_solver.hpp>
#include <vfsi/numerics/conjugate_gradients.hpp>
#include <vfsi/numerics/sides.hpp>

/// (shift + L) x = r. A ghost cell beyond an unbounded side is `beyond` times the cell beside it.
struct Stencil {
  const vfsi::Simulation& simulation;
  double shift, beyond;
  vfsi::ScalarField x, r, d, product;
  double first_error = 0;

  double dot(const vfsi::ScalarField& a, const vfsi::ScalarField& b) const {
    return simulation.sum(x.box(), [a, b](int i, int j) { return a(i, j) * b(i, j); });
  }
  double precondition() const { return dot(r, r); }
  bool is_small(double error) { return error <= 1e-26 * (first_error = std::max(first_error, error)); }

  double aim(double kept) const {
    simulation.for_each_cell([=, *this](int i, int j) { d(i, j) = r(i, j) + (kept == 0 ? 0 : kept * d(i, j)); });
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      const int depth = edge.side == vfsi::Side::periodic ? x.box().count(edge.axis) - 1 : 0;
      const double sign = edge.side == vfsi::Side::unbounded ? beyond : (has_given_flux(edge.side) ? -1 : 1);
      for (int n = edge.begin; n < edge.end; ++n) edge.at(d, n, -1) = sign * edge.at(d, n, depth);
    }
    simulation.for_each_cell([*this](int i, int j) {
      product(i, j) = (4 + shift) * d(i, j) - (d(i + 1, j) + d(i - 1, j)) - (d(i, j + 1) + d(i, j - 1));
    });
    return dot(d, product);
  }

  void advance(double step) const {
    simulation.for_each_cell([=, *this](int i, int j) {
      x(i, j) += step * d(i, j);
      r(i, j) -= step * product(i, j);
    });
  }
};

struct Plain {
  vfsi::Buffer residual, work, distances;
  vfsi::ScalarField green;  // by the distance in cells along each axis; empty unless the sides are unbounded

  static void describe(vfsi::Description<Plain>& d) {
    d.fast_solver("plain", "Solves by conjugate gradients, slowly. Either all sides are unbounded, or none is.");
  }

  void start(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const auto unbounded = std::ranges::count(vfsi::edges(grid), vfsi::Side::unbounded, &vfsi::Edge::side);
    if (unbounded == 0) return;
    if (unbounded < 4) throw vfsi::Error("it takes four unbounded sides, or none; use the fast solver 'fft'");
    green = distances.scalar({0, 0, grid.box.nx() + 1, grid.box.ny() + 1});
    simulation.for_each_cell(green.box(), [g = green, size = std::max(grid.box.nx(), grid.box.ny())](int i, int j) {
      g(i, j) = std::log(size / std::max(std::hypot(i, j), 1.0)) / (2 * std::numbers::pi);
    });
  }

  void invert(const vfsi::Simulation& simulation, const vfsi::ScalarField& source, const vfsi::ScalarField& psi) {
    const vfsi::ScalarField load = load_of(simulation, 0, source);
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      for (int n = edge.begin; green && n < edge.end; ++n) {
        const auto term = [source, g = green, at = edge.cell(n, -1)](int i, int j) {
          return source(i, j) * g(std::abs(i - at[0]), std::abs(j - at[1]));
        };
        edge.at(load, n, 0) += edge.at(psi, n, -1) = simulation.sum(source.box(), term);
      }
    }
    iterate(simulation, 0, 0, load, psi);
  }

  void diffuse(const vfsi::Simulation& simulation, double shift, const vfsi::ScalarField& source,
               const vfsi::ScalarField& result) {
    iterate(simulation, shift, -1, load_of(simulation, shift, source), result);
  }

  vfsi::ScalarField load_of(const vfsi::Simulation& simulation, double shift, const vfsi::ScalarField& source) {
    const vfsi::Grid grid = simulation.grid();
    const bool singular = shift == 0 && grid.periodic(0) && grid.periodic(1);
    const double mean = singular ? simulation.sum(grid.box, source) / static_cast<double>(grid.box.cells()) : 0;
    const vfsi::ScalarField load = residual.scalar(grid.box);
    simulation.for_each_cell([=](int i, int j) { load(i, j) = source(i, j) - mean; });
    return load;
  }

  void iterate(const vfsi::Simulation& simulation, double shift, double beyond, const vfsi::ScalarField& load,
               const vfsi::ScalarField& result) {
    const vfsi::Box box = result.box();
    const vfsi::VectorField pair = work.vector(box.grown(1));
    result.fill(0);
    const Stencil stencil{simulation, shift, beyond, result, load, pair.x, pair.y};
    if (!vfsi::conjugate_gradients(Stencil(stencil), 50 * (box.nx() + box.ny())).reached)
      throw vfsi::Error("its iterations did not converge; use the fast solver 'fft'");
  }
};

VFSI_PLUGIN(Plain)

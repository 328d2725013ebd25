// A stand-in for `poisson` as release 1.0 described one, for a periodic square. It knows nothing of terms.
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

struct StandIn {
  vfsi::ScalarField vorticity, density, streamfunction;
  vfsi::VectorField velocity;
  vfsi::Values<2> momentum;

  static void describe(vfsi::Description<StandIn>& d) {
    d.stage("stand-in", "Finds the velocity by over-relaxation.");
    d.reads("vorticity", &StandIn::vorticity);
    d.reads("density", &StandIn::density).if_present();
    d.writes("streamfunction", &StandIn::streamfunction, "Of the whole flow").own_ghosts();
    d.writes("velocity", &StandIn::velocity, "Of fluid and solids alike");
    d.keeps("momentum", &StandIn::momentum, "Of all that fills the grid");
  }

  void step(const vfsi::Simulation& simulation) const {
    const vfsi::Grid grid = simulation.grid();
    const int n = grid.box.nx();
    const vfsi::ScalarField psi = streamfunction;
    const auto wrapped = [&](int i, int j) { return psi((i + n) % n, (j + n) % n); };
    psi.fill(0);
    for (int k = 0; k < 6 * n * n * n; ++k) {
      const int i = k % n;
      const int j = k / n % n;
      const double around = wrapped(i - 1, j) + wrapped(i + 1, j) + wrapped(i, j - 1) + wrapped(i, j + 1);
      psi(i, j) += 1.8 * ((around + grid.h * grid.h * vorticity(i, j)) / 4 - psi(i, j));
    }
    const vfsi::Box all = grid.box.grown(simulation.field("streamfunction").ghosts());
    for (int j = all.j0; j < all.j1; ++j) {
      for (int i = all.i0; i < all.i1; ++i) psi(i, j) = wrapped(i, j);
    }

    const auto flow = [&](int i, int j) { return -perpendicular(gradient(psi, i, j, grid.h)); };
    vfsi::Vec2 uniform;
    for (int axis = 0; axis < 2; ++axis) {
      const double of_vortices =
          simulation.sum(grid.box, [&](int i, int j) { return density(i, j) * flow(i, j)[axis]; });
      uniform[axis] = (momentum[axis] / (grid.h * grid.h) - of_vortices) / simulation.sum(grid.box, density);
    }
    simulation.for_each_cell(all, [&](int i, int j) { psi(i, j) += cross(uniform, grid.position(i, j)); });
    simulation.for_each_cell([&](int i, int j) { velocity.set(i, j, flow(i, j)); });
  }
};

VFSI_PLUGIN(StandIn)

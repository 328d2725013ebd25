// Gravity, and the forces f for each unit of volume that other stages have added up:
//
//   rho domega/dt = curl(f + (rho - rho_f) g).
//
// The fluid's own weight is borne by its pressure. A rigid body's excess weight goes into its load.
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

using vfsi::Vec2;

struct BodyForce {
  vfsi::ScalarField vorticity, density;
  vfsi::VectorField force, applied_impulse;
  vfsi::Values<2> momentum;
  vfsi::PerBody<vfsi::Values<3>> load;
  vfsi::PerBody<vfsi::Values<1>> mixture_density;
  std::vector<vfsi::Body> rigid_bodies;
  vfsi::Marks marks;
  bool uneven = false, weighted = false;

  static void describe(vfsi::Description<BodyForce>& d) {
    d.stage("body-force", "Applies gravity, and the forces that earlier stages have added.").arithmetic_only();
    d.updates("vorticity", &BodyForce::vorticity);
    d.updates("momentum", &BodyForce::momentum).if_present();
    d.updates("applied_impulse", &BodyForce::applied_impulse).if_present();
    d.reads("force", &BodyForce::force).if_present();
    d.reads("density", &BodyForce::density).if_present();
    d.reads("mixture_density", &BodyForce::mixture_density).if_present().for_rigid();
    d.adds("load", &BodyForce::load, "Force, and torque about the centroid").if_present().for_rigid();
  }

  void start(const vfsi::Simulation& simulation) {
    rigid_bodies = simulation.bodies(VFSI_RIGID);
    for (const vfsi::Body& body : simulation.bodies()) {
      uneven = uneven || (density && excess_density(simulation, body, mixture_density[body]) != 0);
    }
    weighted = uneven && !simulation.field(vfsi::solved_flow_name);
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Fluid fluid = simulation.fluid();
    const double dt = simulation.dt();
    const double h = grid.h;
    const Vec2 g = fluid.gravity;
    const vfsi::ScalarField omega = vorticity;
    const vfsi::ScalarField rho = density;
    const vfsi::VectorField f = force;

    // Forces act on few cells, and the rest of the vorticity is left untouched. The ghosts show those across a seam.
    const auto add = [&](auto acts, auto source) {
      const vfsi::Region cells = marks.find<128>(simulation, grid.box.grown(1), acts).grown(1).within(grid.box);
      if (weighted) {
        return for_each_cell(simulation, cells, [=](int i, int j) { omega(i, j) += dt * source(i, j) / rho(i, j); });
      }
      for_each_cell(simulation, cells,
                    [=, factor = dt / fluid.density](int i, int j) { omega(i, j) += factor * source(i, j); });
    };
    if (f) {
      add([=](int i, int j) { return std::abs(f.x(i, j)) + std::abs(f.y(i, j)) != 0; },
          [=](int i, int j) { return curl(f, i, j, h); });
    }
    if (uneven && g != Vec2{}) {
      add([=](int i, int j) { return rho(i, j) != fluid.density; },
          [=](int i, int j) { return cross(gradient(rho, i, j, h), g); });
    }

    if (const vfsi::VectorField sum = applied_impulse) {
      if (f) simulation.for_each_cell([=](int i, int j) { sum.add(i, j, dt * f(i, j)); });
      if (uneven) simulation.for_each_cell([=](int i, int j) { sum.add(i, j, dt * (rho(i, j) - fluid.density) * g); });
    }

    for (int axis = 0; momentum && axis < 2; ++axis) {
      if (!grid.periodic(axis)) continue;
      if (f) momentum[axis] += dt * h * h * simulation.sum(grid.box, f[axis]);
      if (!uneven || g[axis] == 0) continue;
      momentum[axis] +=
          dt * h * h * g[axis] * simulation.sum(grid.box, [=](int i, int j) { return rho(i, j) - fluid.density; });
    }

    for (const vfsi::Body& body : rigid_bodies) {
      const double mass =
          (body->density - density_in_mixture(simulation, body, mixture_density[body])) * body->rest_area;
      for (int axis = 0; load[body] && axis < 2; ++axis) load[body][axis] += mass * g[axis];
    }
  }

  /// A body at rest has no speed to limit the step. It should not fall through a cell in one.
  void limit(const vfsi::Simulation& simulation) const {
    if (!uneven) return;
    simulation.limit_rate("free fall", std::sqrt(norm(simulation.fluid().gravity)),
                          0.5 * std::sqrt(simulation.clock().cfl * simulation.grid().h));
  }
};

VFSI_PLUGIN(BodyForce)

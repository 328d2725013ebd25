// The inertia of bodies that are denser or lighter than the fluid. The curl of rho Dv/Dt has the extra term
//
//   rho domega/dt = -grad(rho) x (dv/dt + v . grad v),
//
// where dv/dt is taken from the last step; for heavy bodies `poisson` then brings it up to date. Their weight is left
// to `body-force`.
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

using vfsi::Vec2;

struct Baroclinic {
  vfsi::ScalarField vorticity, streamfunction, density;
  vfsi::VectorField velocity;
  vfsi::Values<1> edge_width, density_ratio;
  vfsi::Values<2> penalty;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::Values<1>> mixture_density;

  struct Edge {
    vfsi::Field last_velocity;
    vfsi::Buffer buffer;
    vfsi::ScalarField source;
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Edge> edges;

  static void describe(vfsi::Description<Baroclinic>& d) {
    d.stage("baroclinic", "Adds the vorticity that comes from accelerating unequal densities.").arithmetic_only();
    d.updates("vorticity", &Baroclinic::vorticity);
    d.reads("streamfunction", &Baroclinic::streamfunction);
    d.reads("velocity", &Baroclinic::velocity);
    d.reads("density", &Baroclinic::density);
    d.reads("level_set", &Baroclinic::level_set);
    d.reads("edge_width", &Baroclinic::edge_width).for_elastic();
    d.reads("penalty", &Baroclinic::penalty).if_present();
    d.reads("mixture_density", &Baroclinic::mixture_density).if_present().for_rigid();
d.keeps("density_ratio", &Baroclinic::density_ratio, "Of the heaviest elastic body to the fluid");
  }

  static bool idle(const vfsi::Simulation& simulation) {
    const std::vector<vfsi::Body> all = simulation.bodies();
    return std::all_of(all.begin(), all.end(),
                       [&](const vfsi::Body& body) { return body->density == simulation.fluid().density; });
  }

  void start(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies();
    std::erase_if(bodies,
                  [&](const vfsi::Body& body) { return excess_density(simulation, body, mixture_density[body]) == 0; });
    for (const vfsi::Body& body : simulation.bodies(VFSI_ELASTIC)) {
density_ratio[0] = std::max(density_ratio[0], body->density / simulation.fluid().density);
}
edges.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      edges[body.index()].last_velocity = simulation.create_field(body, "last_flow", 2);
    }
  }

  void step(const vfsi::Simulation& simulation) {
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { find_source(simulation, body); });
    scatter(
        simulation, bodies, [&](const vfsi::Body& body) { return edges[body.index()].source.box(); },
        [&](const vfsi::Body& body) {
          return [dt = simulation.dt(), source = edges[body.index()].source, omega = vorticity, rho = density](
                     int i, int j, int I, int J) { omega(I, J) += dt * source(i, j) / rho(I, J); };
        });
  }

  void find_source(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    thread_local vfsi::Buffer velocity_buffer;
    thread_local vfsi::Buffer convection_buffer;
    thread_local vfsi::Buffer face_buffer;
    const vfsi::Grid grid = simulation.grid();
    const double h = grid.h;
    Edge& edge = edges[body.index()];
    const vfsi::Box cells = body.cells(grid, 2);
    const vfsi::Box faces = cells.grown(1);

    const vfsi::VectorField v = velocity_buffer.vector(faces.grown(2));
    const vfsi::VectorField convection = convection_buffer.vector(faces.grown(1));
    gather(simulation, velocity, v);
    simulation.for_each_cell(convection.box(), [=](int i, int j) {
      convection.set(i, j, {dot(v(i, j), gradient(v.x, i, j, h)), dot(v(i, j), gradient(v.y, i, j, h))});
    });

    const vfsi::VectorField now = face_buffer.vector(faces);
    gather_faces(simulation, streamfunction, now, faces);
    const vfsi::VectorField last(edge.last_velocity.raw());
    const vfsi::VectorField a = now;
    const vfsi::ScalarField share = v.x;
    const vfsi::ScalarField phi = level_set[body];
    const double width = blend_width(grid, body, edge_width, penalty);
    const double per_step = simulation.clock().previous_dt > 0 ? 1 / simulation.clock().previous_dt : 0;
    simulation.for_each_cell(faces, [=](int i, int j) {
      const Vec2 convective{face_value(convection.x, 0, i, j), face_value(convection.y, 1, i, j)};
      const Vec2 change = now(i, j) - last(i, j);
      last.set(i, j, now(i, j));
      a.set(i, j, per_step * change + convective);
      share(i, j) = vfsi::mollified_step(phi(i, j), width);
    });

    // rho curl(a) - curl(rho a), on the faces: any other form weighs the edge wrongly, however fine the grid.
    edge.source = edge.buffer.scalar(cells);
    const double excess = excess_density(simulation, body, mixture_density[body]);
    simulation.for_each_cell(cells, [=, source = edge.source](int i, int j) {
      
      const auto x = [&](int row) { return (share(i, j) - face_value(share, 0, i, row)) * a.x(i, row); };
      const auto y = [&](int column) { return (share(i, j) - face_value(share, 1, column, j)) * a.y(column, j); };
      source(i, j) = excess / h * ((y(i) - y(i - 1)) - (x(j) - x(j - 1)));
    });
  }
};

VFSI_PLUGIN(Baroclinic)

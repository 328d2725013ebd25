// The inertia of bodies that are denser or lighter than the fluid. The curl of rho Dv/Dt has the extra term
//
//   rho domega/dt = -grad(rho) x (dv/dt + v . grad v),
//
// where dv/dt is taken from the last step. Their weight is left to `body-force`.
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

using vfsi::Vec2;

struct Baroclinic {
  vfsi::ScalarField vorticity, density;
  vfsi::VectorField velocity;
  vfsi::Values<1> edge_width;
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
    d.reads("velocity", &Baroclinic::velocity);
    d.reads("density", &Baroclinic::density);
    d.reads("level_set", &Baroclinic::level_set);
    d.reads("edge_width", &Baroclinic::edge_width).for_elastic();
    d.reads("penalty", &Baroclinic::penalty).if_present();
    d.reads("mixture_density", &Baroclinic::mixture_density).if_present().for_rigid();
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
    edges.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies)
      edges[body.index()].last_velocity = simulation.create_field(body, "last_flow", 2);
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
    thread_local vfsi::Buffer acceleration_buffer;
    thread_local vfsi::Buffer density_buffer;
    const vfsi::Grid grid = simulation.grid();
    const double h = grid.h;
    Edge& edge = edges[body.index()];
    const vfsi::Box cells = body.cells(grid, 2);
    const vfsi::VectorField v = velocity_buffer.vector(cells.grown(2));
    const vfsi::VectorField a = acceleration_buffer.vector(cells.grown(1));
    const vfsi::ScalarField rho = density_buffer.scalar(cells.grown(1));
    const vfsi::VectorField last(edge.last_velocity.raw());
    gather(simulation, velocity, v);

    const double per_step = simulation.clock().previous_dt > 0 ? 1 / simulation.clock().previous_dt : 0;
    const double excess = excess_density(simulation, body, mixture_density[body]);
    const double width = blend_width(grid, body, edge_width, penalty);
    simulation.for_each_cell(a.box(), [=, phi = level_set[body]](int i, int j) {
      const Vec2 now = v(i, j);
      const Vec2 convective{dot(now, gradient(v.x, i, j, h)), dot(now, gradient(v.y, i, j, h))};
      a.set(i, j, per_step * (now - last(i, j)) + convective);
      last.set(i, j, now);
      rho(i, j) = excess * vfsi::mollified_step(phi(i, j), width);
    });

    // Written as curl(rho a) - rho curl(a), so that it keeps momentum.
    edge.source = edge.buffer.scalar(cells);
    simulation.for_each_cell(cells, [=, source = edge.source](int i, int j) {
      const auto rise = [&](const vfsi::ScalarField& part, int di, int dj) {
        return (rho(i + di, j + dj) - rho(i, j)) * part(i + di, j + dj) +
               (rho(i, j) - rho(i - di, j - dj)) * part(i - di, j - dj);
      };
      source(i, j) = (0.5 / h) * (rise(a.x, 0, 1) - rise(a.y, 1, 0));
    });
  }
};

VFSI_PLUGIN(Baroclinic)

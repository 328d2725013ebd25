// The inertia of bodies that are denser or lighter than the fluid. The curl of rho Dv/Dt has the extra term
//
//   rho domega/dt = -grad(rho) x Dv/Dt,
//
// where Dv/Dt is taken from the last step; that is unstable for very heavy or light elastic bodies, so `poisson` then
// takes over. Weight is left to `body-force`.
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/stage.hpp>

struct Baroclinic {
  vfsi::ScalarField vorticity, streamfunction, density;
  vfsi::Values<1> edge_width, inertia_wanted;
  vfsi::Values<2> penalty;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::Values<1>> mixture_density;

  struct Edge {
    vfsi::Field last_velocity;
    vfsi::Buffer buffer;
    vfsi::Marks marks;
    vfsi::Region cells;
    vfsi::ScalarField source;
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Edge> edges;

  static void describe(vfsi::Description<Baroclinic>& d) {
    d.stage("baroclinic", "Adds the vorticity that comes from accelerating unequal densities.").arithmetic_only();
    d.updates("vorticity", &Baroclinic::vorticity);
    d.reads("streamfunction", &Baroclinic::streamfunction);
    d.reads("density", &Baroclinic::density);
    d.reads("level_set", &Baroclinic::level_set);
    d.reads("edge_width", &Baroclinic::edge_width).for_elastic();
    d.reads("penalty", &Baroclinic::penalty).if_present();
    d.reads("mixture_density", &Baroclinic::mixture_density).if_present().for_rigid();
    d.keeps("inertia_wanted", &Baroclinic::inertia_wanted, "Its presence lets `poisson` solve for this term instead");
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
    if (simulation.field(vfsi::solved_flow_name)) bodies.clear();
    edges.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      edges[body.index()].last_velocity = simulation.create_field(body, "last_flow", 2);
    }
  }

  void step(const vfsi::Simulation& simulation) {
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { find_source(simulation, body); });
    scatter(
        simulation, bodies, [&](const vfsi::Body& body) { return edges[body.index()].cells; },
        [&](const vfsi::Body& body) {
          return [dt = simulation.dt(), source = edges[body.index()].source, omega = vorticity, rho = density](
                     int i, int j, int I, int J) { omega(I, J) += dt * source(i, j) / rho(I, J); };
        });
  }

  void find_source(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    thread_local vfsi::Buffer velocity_buffer;
    thread_local vfsi::Buffer acceleration_buffer;
    const vfsi::Grid grid = simulation.grid();
    const double h = grid.h;
    Edge& edge = edges[body.index()];
    const vfsi::Box cells = body.cells(grid, 3);

    const vfsi::VectorField now = velocity_buffer.vector(cells.grown(2));
    const vfsi::VectorField last(edge.last_velocity.raw());
    const vfsi::VectorField a = acceleration_buffer.vector(cells.grown(1));
    const double dt = simulation.clock().previous_dt;
    const vfsi::ScalarField phi = level_set[body];
    const double width = blend_width(simulation, body, edge_width, penalty);
    const auto is_near = [phi, near = width + 1.25 * h](int i, int j) { return std::abs(phi(i, j)) < near; };
    const vfsi::Region near = edge.marks.find(simulation, a.box(), is_near);
    // The next step reads around where the edge then is. An elastic body's moves by a cell or so, and a rigid one's
    // freely.
    const vfsi::Region kept = body.rigid() ? now.box() : near.grown(4).within(now.box());

    gather_faces(simulation, streamfunction, now, kept);
    for_each_cell(simulation, near, [=, per_step = dt > 0 ? 1 / dt : 0](int i, int j) {
      a.set(i, j, per_step * (now(i, j) - carried_faces(last, now, i, j, dt / h)));
    });
    for_each_cell(simulation, kept, [=](int i, int j) { last.set(i, j, now(i, j)); });

    // rho curl(a) - curl(rho a), on the faces: any other form weighs the edge wrongly, however fine the grid.
    edge.cells = near.within(cells);
    edge.source = edge.buffer.scalar(cells);
    const double scale = 0.5 / h * excess_density(simulation, body, mixture_density[body]);
    for_each_cell(simulation, edge.cells, [=, source = edge.source](int i, int j) {
      const auto term = [&](int di, int dj, int I, int J, const vfsi::ScalarField& part) {
        const double step = vfsi::mollified_step(phi(i, j), width) - vfsi::mollified_step(phi(i + di, j + dj), width);
        return is_near(I, J) ? step * part(I, J) : 0;
      };
      source(i, j) = scale * ((term(1, 0, i, j, a.y) - term(-1, 0, i - 1, j, a.y)) -
                              (term(0, 1, i, j, a.x) - term(0, -1, i, j - 1, a.x)));
    });
  }
};

VFSI_PLUGIN(Baroclinic)

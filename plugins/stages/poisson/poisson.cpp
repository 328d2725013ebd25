// The velocity from the vorticity:
//
//   laplacian(psi) = -omega,    u = dpsi/dy,    v = -dpsi/dx,
//
// plus a uniform flow, which vorticity cannot see. Where the fluid reaches to infinity that is the free stream. Along
// a periodic axis that is closed in, it is whatever gives the fluid the momentum that the forces on it have added.
#include <optional>
#include <vfsi/numerics/sides.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

#include "inertia.hpp"
#include "solver.hpp"

using vfsi::Vec2;

struct Poisson {
  enum class MeanFlow { balanced, held } mean_flow = MeanFlow::balanced;
  double heavy_ratio = 4;

  vfsi::ScalarField vorticity, density;
  vfsi::Field streamfunction;
  vfsi::VectorField velocity;
  vfsi::Values<1> inertia_wanted;
  vfsi::Values<2> momentum;
  std::optional<PoissonSolver> solver;
  std::optional<Inertia> inertia;
  bool uneven = false, solved_before = false;

  static void describe(vfsi::Description<Poisson>& d) {
    d.stage("poisson", "Finds the stream function and the velocity from the vorticity.").arithmetic_only();
    d.choice("mean-flow", &Poisson::mean_flow, {"balanced", "held"},
             "Whether forces change the mean flow along a periodic axis, or it stays at the free stream");
    d.optional("heavy-ratio", &Poisson::heavy_ratio,
               "Inertia is solved for, and not lagged, if an elastic body is this much denser or lighter")
        .non_negative();
    d.reads("vorticity", &Poisson::vorticity);
    d.reads("density", &Poisson::density).if_present();
    d.reads("inertia_wanted", &Poisson::inertia_wanted).if_present();
    d.writes("streamfunction", &Poisson::streamfunction, "Of the whole flow, the uniform part included").own_ghosts();
    d.writes("velocity", &Poisson::velocity, "Of fluid and solids alike").own_edges();
    d.keeps("momentum", &Poisson::momentum, "Of all that fills the grid, less that of the free stream");
  }

  void start(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    free_stream(simulation);
    solver.emplace(grid, simulation.field("velocity"));  // which is all written anew after each solve
    for (const vfsi::Body& body : simulation.bodies())
      uneven = uneven || (density && body->density != simulation.fluid().density);
    for (const vfsi::Body& body : simulation.bodies(VFSI_ELASTIC)) {
      const double ratio = body->density / simulation.fluid().density;
      if (inertia_wanted && !inertia && std::max(ratio, 1 / ratio) > heavy_ratio) {
        inertia.emplace(simulation);
      }
    }
    if (!grid.periodic(0) || !grid.periodic(1)) return;
    const double net = simulation.sum(grid.box, vorticity);
    if (std::abs(net) >
        1e-6 * simulation.sum(grid.box, [omega = vorticity](int i, int j) { return std::abs(omega(i, j)); })) {
      simulation.warn("the vorticity has a net circulation of " + vfsi::to_text(net * grid.h * grid.h) +
                      ", which no periodic flow can have, so its mean drives nothing; subtract the mean");
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField psi = streamfunction[0];
    solver->solve(simulation, vorticity, psi, streamfunction.ghosts());

    const Vec2 uniform = uniform_flow(simulation);
    add_uniform_flow(simulation, uniform);
    if (inertia && simulation.clock().step > 0) {
      inertia->correct(simulation, *solver, density, streamfunction, vorticity, [&](const vfsi::ScalarField& change) {
        return -momentum_of(simulation, change) / mass(simulation);
      });
      simulation.fill_ghosts(simulation.field("vorticity"));
      add_uniform_flow(simulation, -uniform);
      add_uniform_flow(simulation, uniform_flow(simulation));
    }
    if (inertia) inertia->remember(simulation, psi);

    simulation.for_each_cell([psi, velocity = velocity, h = grid.h](int i, int j) {
      velocity.set(i, j, -perpendicular(gradient(psi, i, j, h)));
    });
    extend_velocity(simulation);
  }

  void add_uniform_flow(const vfsi::Simulation& simulation, Vec2 flow) const {
    if (flow == Vec2{}) return;
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_cell(grid.box.grown(streamfunction.ghosts()), [=, psi = streamfunction[0]](int i, int j) {
      psi(i, j) += cross(flow, grid.position(i, j) - grid.origin);
    });
  }

  static Vec2 free_stream(const vfsi::Simulation& simulation) {
    const Vec2 flow = simulation.fluid().free_stream(simulation.time());
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      if (!is_wall(edge.side) || flow[edge.axis] == 0) continue;
      throw vfsi::Error(std::string("the free stream runs into the ") + edge.name() +
                        " wall; give it no component normal to a wall");
    }
    return flow;
  }

  /// True along a periodic axis whose mean flow answers to forces.
  bool balanced(const vfsi::Grid& grid, int axis) const {
    return mean_flow == MeanFlow::balanced && grid.periodic(axis) && grid.side(1 - axis, 0) != vfsi::Side::unbounded &&
           grid.side(1 - axis, 1) != vfsi::Side::unbounded;
  }

  double mass(const vfsi::Simulation& simulation) const {
    const vfsi::Grid grid = simulation.grid();
    const double cells = static_cast<double>(grid.box.cells());
    return grid.h * grid.h * (uneven ? simulation.sum(grid.box, density) : simulation.fluid().density * cells);
  }

  /// Of a flow with no mean, along the balanced axes.
  Vec2 momentum_of(const vfsi::Simulation& simulation, const vfsi::ScalarField& psi) const {
    const vfsi::Grid grid = simulation.grid();
    Vec2 total;
    for (int axis = 0; uneven && axis < 2; ++axis) {
      if (!balanced(grid, axis)) continue;
      const Vec2 normal = perpendicular(axis == 0 ? Vec2{1, 0} : Vec2{0, 1});
      total[axis] = simulation.sum(grid.box, [=, rho = density, fluid = simulation.fluid().density](int i, int j) {
        return (rho(i, j) - fluid) * dot(normal, gradient(psi, i, j, grid.h));
      });
    }
    return grid.h * grid.h * total;
  }

  Vec2 uniform_flow(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const bool first = simulation.clock().step == 0 && !solved_before;
    solved_before = true;

    Vec2 flow = free_stream(simulation);
    if (!balanced(grid, 0) && !balanced(grid, 1)) return flow;
    const double all = mass(simulation);
    const double fluid = simulation.fluid().density * grid.length(0) * grid.length(1);
    const Vec2 of_vortices = momentum_of(simulation, streamfunction[0]);
    for (int axis = 0; axis < 2; ++axis) {
      if (!balanced(grid, axis)) continue;
      if (first) momentum[axis] = (all - fluid) * flow[axis] + of_vortices[axis];
      flow[axis] = (momentum[axis] + fluid * flow[axis] - of_vortices[axis]) / all;
    }
    return flow;
  }

  /// Beyond an unbounded side the velocity stays as it is. Behind a wall it is the image that meets the wall's own.
  void extend_velocity(const vfsi::Simulation& simulation) const {
    const vfsi::Grid grid = simulation.grid();
    const int ghosts = streamfunction.ghosts();
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (edge.side == vfsi::Side::periodic) continue;
      const auto speeds = vfsi::wall_speeds(simulation, edge);
      const vfsi::ScalarField normal = velocity[edge.axis];
      const vfsi::ScalarField tangent = velocity[1 - edge.axis];
      const int corners = edge.axis == 1 ? ghosts : 0;
      simulation.for_each_row({0, edge.begin - corners, 2 * ghosts, edge.end + corners}, [&](int n) {
        const double speed = speeds[std::clamp(n, edge.begin, edge.end - 1) - edge.begin];
        for (int g = 1; g <= ghosts; ++g) {
          const int source = is_wall(edge.side) ? g - 1 : 0;
          edge.at(normal, n, -g) = (is_wall(edge.side) ? -1 : 1) * edge.at(normal, n, source);
          const double along = edge.at(tangent, n, source);
          edge.at(tangent, n, -g) = edge.side == vfsi::Side::wall ? 2 * speed - along : along;
        }
      });
    }
  }
};

VFSI_PLUGIN(Poisson)

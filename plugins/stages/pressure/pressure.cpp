// The pressure, less the fluid's hydrostatic part. Its gradient is what the other forces leave of the acceleration:
//
//   grad p = f + div sigma + mu laplacian(v) - rho (dv/dt + v . grad v).
//
// Other stages add the impulses of f and of the solids' stress as they apply them. The fluid's load on an elastic body
// is what its mass needs beyond f.
#include <optional>
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/numerics/windows.hpp>
#include <vfsi/stage.hpp>

#include "potential.hpp"

using vfsi::Vec2;

struct Pressure {
  vfsi::ScalarField vorticity, density, pressure;
  vfsi::VectorField velocity, last_velocity, applied_impulse, stress_impulse;
  vfsi::Values<1> edge_width;
  vfsi::Values<2> last_corner;
  vfsi::PerBody<vfsi::ScalarField> level_set;

  std::vector<vfsi::Body> bodies;
  std::vector<std::array<double*, 3>> columns;
  std::optional<Potential> potential;
  vfsi::Buffer buffer;

  static void describe(vfsi::Description<Pressure>& d) {
    d.stage("pressure", "Finds the pressure, and the fluid's load on elastic bodies. List it just before <record/>.");
    d.reads("velocity", &Pressure::velocity);
    d.reads("vorticity", &Pressure::vorticity);
    d.reads("density", &Pressure::density).if_present();
    d.reads("level_set", &Pressure::level_set).for_elastic();
    d.reads("edge_width", &Pressure::edge_width).for_elastic();
    d.writes("pressure", &Pressure::pressure, "Less the hydrostatic part; its mean over the open sides or grid is 0");
    d.keeps("applied_impulse", &Pressure::applied_impulse, "Of forces and rigid bodies since the last record");
    d.keeps("stress_impulse", &Pressure::stress_impulse, "Of the solids' stress since the last record");
    d.keeps("recorded_flow", &Pressure::last_velocity, "The velocity at the last record");
    d.keeps("recorded_corner", &Pressure::last_corner, "The grid's first cell at the last record");
  }

  void start(const vfsi::Simulation& simulation) {
    potential.emplace(simulation.grid());
    bodies = simulation.bodies(VFSI_ELASTIC);
    columns.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      columns[body.index()] = {simulation.add_column(body, "fx"), simulation.add_column(body, "fy"),
                               simulation.add_column(body, "torque")};
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const double per_step = simulation.dt() > 0 ? 1 / simulation.dt() : 0;
    const vfsi::VectorField a = buffer.vector(grid.box.grown(1));
    find_acceleration(simulation, a, per_step);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { find_load(simulation, body, a, per_step); });

    const vfsi::VectorField slope = a;
    const auto balance = [&](auto rho) {
      simulation.for_each_cell(slope.box(), [=, applied = applied_impulse, stress = stress_impulse, omega = vorticity,
                                             mu = simulation.fluid().viscosity](int i, int j) {
        const Vec2 viscous = mu * perpendicular(gradient(omega, i, j, grid.h));
        slope.set(i, j, per_step * (applied(i, j) + stress(i, j)) + viscous - rho(i, j) * a(i, j));
        applied.set(i, j, {});
        stress.set(i, j, {});
      });
    };
    if (density) {
      balance(density);
    } else {
      balance([rho = simulation.fluid().density](int /*i*/, int /*j*/) { return rho; });
    }
    potential->solve(simulation, slope, pressure);
    level_on_open_sides(simulation);
  }

  void find_acceleration(const vfsi::Simulation& simulation, const vfsi::VectorField& a, double per_step) const {
    const vfsi::Grid grid = simulation.grid();
    // Cells that have just come into view, as the grid follows a body, have no past.
    const vfsi::Box seen = a.box().shifted(static_cast<int>(last_corner[0]) - grid.box.i0,  //
                                           static_cast<int>(last_corner[1]) - grid.box.j0);
    const vfsi::Box known = seen.contains(a.box()) ? seen : seen.grown(-1);
    simulation.for_each_cell(a.box(), [=, v = velocity, last = last_velocity](int i, int j) {
      const Vec2 convective{dot(v(i, j), gradient(v.x, i, j, grid.h)), dot(v(i, j), gradient(v.y, i, j, grid.h))};
      a.set(i, j, (known.contains(i, j) ? per_step : 0) * (v(i, j) - last(i, j)) + convective);
      last.set(i, j, v(i, j));
    });
    for (int axis = 0; axis < 2; ++axis) last_corner[axis] = grid.box.begin(axis);
  }

  void find_load(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::VectorField& a,
                 double per_step) const {
    const vfsi::Grid grid = simulation.grid();
    std::array<double, 3> load{};
    for_each_image(grid, body.cells(grid), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      const auto f = [=, phi = level_set[body], width = edge_width[0], rho = body->density, applied = applied_impulse](
                         int i, int j) {
        return rho * vfsi::mollified_step(phi(i, j), width) * a(i + di, j + dj) -
               (phi(i, j) < width ? per_step : 0) * applied(i + di, j + dj);
      };
      load[0] += simulation.sum(part, [=](int i, int j) { return f(i, j).x; });
      load[1] += simulation.sum(part, [=](int i, int j) { return f(i, j).y; });
      load[2] += simulation.sum(
          part, [=, centre = body.centroid()](int i, int j) { return cross(grid.position(i, j) - centre, f(i, j)); });
    });
    for (int n = 0; n < 3; ++n) *columns[body.index()][n] = grid.h * grid.h * load[n];
  }

  void level_on_open_sides(const vfsi::Simulation& simulation) const {
    double total = 0;
    int count = 0;
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      if (edge.side != vfsi::Side::unbounded) continue;
      for (int n = edge.begin; n < edge.end; ++n) total += edge.at(pressure, n, 0);
      count += edge.end - edge.begin;
    }
    if (count > 0) simulation.for_each_cell([p = pressure, level = total / count](int i, int j) { p(i, j) -= level; });
  }
};

VFSI_PLUGIN(Pressure)

// A scalar T that `remeshing` carries, and that diffuses:
//
//   dT/dt = div(alpha grad T) + k (T_held - T) / dt,    domega/dt = -beta grad(T) x g.
//
// Held bodies take hold of it through a mask k, as rigid ones do of the velocity. Insulated ones close the faces
// between cells that they cover. The second equation is Boussinesq's buoyancy.
#include <optional>
#include <set>
#include <string>
#include <vector>
#include <vfsi/numerics/formulas.hpp>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

#include "conditions.hpp"

using vfsi::Vec2;

struct Heat {
  std::string name = "temperature";
  double diffusivity = 0, ambient = 0, expansion = 0, width = 0;
  std::optional<double> lambda;
  vfsi::Formula initial;
  std::vector<Held> held;
  std::vector<Insulated> insulated;
  std::vector<Conducting> conducting;

  vfsi::Field temperature;
  vfsi::ScalarField vorticity;
  vfsi::VectorField applied_impulse;
  vfsi::Values<2> momentum;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::Buffer change_buffer, face_buffer, mask_buffer;

  static void describe(vfsi::Description<Heat>& d) {
    d.stage("heat", "Diffuses a scalar that the flow carries: a temperature, or a dye.").arithmetic_only();
    d.optional("field", &Heat::name, "Name of the scalar");
    d.required("diffusivity", &Heat::diffusivity, "In the fluid, and in bodies that are not listed").non_negative();
    d.optional("ambient", &Heat::ambient, "Value far away, and of what flows in");
    d.optional("initial", &Heat::initial, "Value at the start; the ambient one by default").of({"x", "y"});
    d.optional("expansion", &Heat::expansion, "Relative fall in density for each degree, for buoyancy");
    d.optional("width", &Heat::width, "Half-width of a held body's mollified edge; 0 is sharp").non_negative();
    d.optional("lambda", &Heat::lambda, "Rate at which a body is held; at once by default").positive();
    d.children("held", &Heat::held, "A body or wall at a given temperature");
    d.children("insulated", &Heat::insulated, "A body or wall that no heat crosses");
    d.children("conducting", &Heat::conducting, "A body with a diffusivity of its own");
    d.keeps("{field}", &Heat::temperature, "The scalar").carried();
    d.updates("vorticity", &Heat::vorticity);
    d.updates("momentum", &Heat::momentum).if_present();
    d.updates("applied_impulse", &Heat::applied_impulse).if_present();
    d.reads("level_set", &Heat::level_set);
  }

  void prepare(const vfsi::Simulation& simulation) const {
    std::set<std::string> named;
    const auto check = [&](vfsi::BodyName body, Held::Wall wall) {
      if ((body.index < 0) == (wall == Held::Wall::none)) {
        throw vfsi::Error("<held> and <insulated> take either a body or a wall; give exactly one");
      }
      const bool on_body = body.index >= 0;
      const std::string what = on_body ? "body '" + simulation.body(body).name() + "'"
                                       : std::string("the ") + edge_of(simulation, wall).name() + " side";
      if (!on_body && !is_wall(edge_of(simulation, wall).side)) {
        throw vfsi::Error(what + " is no wall; make it one in <domain>");
      }
      if (!named.insert(what).second) throw vfsi::Error(what + " has two conditions; keep one");
      if (on_body) simulation.body(body).require_reach(width + simulation.grid().h);
    };
    for (const Held& item : held) check(item.body, item.wall);
    for (const Insulated& item : insulated) check(item.body, item.wall);
    for (const Conducting& item : conducting) check(item.body, Held::Wall::none);
  }

  void start(const vfsi::Simulation& simulation) {
    temperature.background() = ambient;
    temperature[0].fill(ambient);
    if (initial) evaluate_on(simulation, initial, {temperature[0]});
    std::erase_if(insulated, [](const Insulated& item) { return item.body.index < 0; });

    const std::string column = name == "temperature" ? "heat_flux" : name + "_flux";
    for (Held& item : held) {
      item.heat_flux = item.body.index >= 0
                           ? simulation.add_column(simulation.body(item.body), column)
                           : simulation.add_column(edge_of(simulation, item.wall).name() + ("_wall." + column));
      if (item.body.index >= 0) hold_body(simulation, item, std::nullopt);
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const double dt = simulation.dt();
    add_buoyancy(simulation);
    // Bodies have moved, and remeshing has blurred their edges, so they are filled again before heat flows.
    for (const Held& item : held) *item.heat_flux = item.body.index >= 0 ? hold_body(simulation, item, 0) / dt : 0;
    simulation.fill_ghosts(temperature);
    for (const Held& item : held) {
      if (item.body.index < 0) *item.heat_flux = hold_wall(simulation, item);
    }
    diffuse(simulation);
    for (const Held& item : held) {
      if (item.body.index >= 0) *item.heat_flux += hold_body(simulation, item, dt) / dt;
    }
  }

  void limit(const vfsi::Simulation& simulation) const {
    const double h = simulation.grid().h;
    double largest = diffusivity;
    for (const Conducting& item : conducting) largest = std::max(largest, item.diffusivity);
    simulation.limit_rate("heat diffusion", largest, 0.9 * h * h / 4);
    if (expansion == 0) return;
    const double steepest = simulation.largest(
        simulation.grid().box, [T = temperature[0], h](int i, int j) { return norm(gradient(T, i, j, h)); });
    simulation.limit_rate("buoyancy", std::sqrt(std::abs(expansion) * norm(simulation.fluid().gravity) * steepest),
                          0.5 * simulation.clock().lcfl);
  }

  static vfsi::Edge edge_of(const vfsi::Simulation& simulation, Held::Wall wall) {
    return vfsi::edges(simulation.grid())[static_cast<int>(wall) - 1];
  }

  /// Relaxes the body's cells over `dt`, or for 0 only those wholly inside. With no `dt` it fills them, as at the
  /// start. Returns the heat that it adds.
  double hold_body(const vfsi::Simulation& simulation, const Held& item, std::optional<double> dt) {
    if (dt == 0 && (lambda || width > 0)) return 0;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Body body = simulation.body(item.body);
    const vfsi::VectorField work = mask_buffer.vector(body.cells(grid, VFSI_WINDOW_MARGIN));
    const vfsi::ScalarField k = work.x;
    const vfsi::ScalarField target = work.y;
    const double time = simulation.time() + simulation.dt();
    if (item.temperature.uses(0) || item.temperature.uses(1)) {
      evaluate_on(simulation, item.temperature, {target}, time);
    } else {
      target.fill(item.temperature(0, 0, time));
    }
    fill_mask(simulation, level_set[body], {width, dt ? lambda.value_or(0) : 0},
              diffusivity * dt.value_or(0) / (grid.h * grid.h), k);

    double added = 0;
    for_each_image(grid, k.box(), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      added += simulation.sum(part, [=, T = temperature[0].shifted(-di, -dj)](int i, int j) {
        const double change = k(i, j) * (target(i, j) - T(i, j));
        T(i, j) += change;
        return change;
      });
    });
    return added * grid.h * grid.h;
  }

  /// Sets the ghost cells so that the wall itself has the temperature. Returns the flux out of it.
  double hold_wall(const vfsi::Simulation& simulation, const Held& item) const {
    const vfsi::Edge edge = edge_of(simulation, item.wall);
    const vfsi::ScalarField T = temperature[0];
    const auto wanted = along(simulation, edge, item.temperature);
    double flux = 0;
    for (int n = edge.begin; n < edge.end; ++n) {
      edge.at(T, n, -1) = 2 * wanted[n - edge.begin] - edge.at(T, n, 0);
      flux += diffusivity * (edge.at(T, n, -1) - edge.at(T, n, 0));
    }
    return flux;
  }

  void diffuse(const vfsi::Simulation& simulation) {
    if (diffusivity == 0 && conducting.empty()) return;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField T = temperature[0];
    const vfsi::ScalarField change = change_buffer.scalar(grid.box);
    simulation.for_each_cell(
        [=, alpha = diffusivity, h = grid.h](int i, int j) { change(i, j) = alpha * laplacian(T, i, j, h); });

    // An insulator leaves open the share of a face that lies in the fluid. Conductors act in series across one.
    const double fluid = diffusivity;
    for (const Insulated& item : insulated) {
      correct_faces(simulation, simulation.body(item.body), change,
                    [fluid](double solid) { return fluid * (1 - solid); });
    }
    for (const Conducting& item : conducting) {
      correct_faces(simulation, simulation.body(item.body), change, [fluid, own = item.diffusivity](double solid) {
        return solid == 1 ? own : fluid * own / (solid == 1 ? 1 : solid * fluid + (1 - solid) * own);
      });
    }
    simulation.for_each_cell([=, dt = simulation.dt()](int i, int j) { T(i, j) += dt * change(i, j); });
  }

  /// Changes the diffusivity on a body's faces from the fluid's to alpha(share of solid).
  template <class Alpha>
  void correct_faces(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::ScalarField& change,
                     Alpha alpha) const {
    const vfsi::Grid grid = simulation.grid();
    for_each_image(grid, body.cells(grid, VFSI_WINDOW_MARGIN), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      simulation.for_each_cell(part, [=, phi = level_set[body], T = temperature[0].shifted(-di, -dj),
                                      fluid = diffusivity, out = change.shifted(-di, -dj), h = grid.h](int i, int j) {
        const auto flux = [&](int a, int b) {
          const double share = 0.5 - 0.5 * (phi(i, j) + phi(i + a, j + b)) / h;
          return (alpha(share < 0 ? 0 : (share > 1 ? 1 : share)) - fluid) * (T(i + a, j + b) - T(i, j));
        };
        out(i, j) += ((flux(1, 0) + flux(-1, 0)) + (flux(0, 1) + flux(0, -1))) / (h * h);
      });
    });
  }

  void add_buoyancy(const vfsi::Simulation& simulation) const {
    const vfsi::Grid grid = simulation.grid();
    const Vec2 lift = -expansion * simulation.dt() * simulation.fluid().gravity;
    if (lift == Vec2{}) return;
    for (const Held& item : held) {
      if (item.body.index < 0) hold_wall(simulation, item);
    }
    const vfsi::ScalarField T = temperature[0];
    simulation.for_each_cell(
        [=, omega = vorticity](int i, int j) { omega(i, j) += cross(gradient(T, i, j, grid.h), lift); });
    if (applied_impulse) {
      simulation.for_each_cell([T, sum = applied_impulse, level = ambient, push = simulation.fluid().density * lift](
                                   int i, int j) { sum.add(i, j, (T(i, j) - level) * push); });
    }
    if (!momentum || !(grid.periodic(0) || grid.periodic(1))) return;
    const double excess = simulation.sum(grid.box, [T, level = ambient](int i, int j) { return T(i, j) - level; });
    for (int axis = 0; axis < 2; ++axis)
      momentum[axis] += simulation.fluid().density * grid.h * grid.h * excess * lift[axis];
  }
};

VFSI_PLUGIN(Heat)

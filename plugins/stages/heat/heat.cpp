// A scalar T that `remeshing` carries, and that diffuses:
//
//   c dT/dt = div(c alpha grad T) + k (T_held - T) / dt,
//
// where c is the heat capacity over the fluid's. Held bodies take hold of it through a mask k, as rigid ones do of the
// velocity. Insulated ones close the faces between cells that they cover.  A step beyond the limit of diffusion takes a
// backward difference along the paths of the fluid, once they have been followed.
#include <numbers>
#include <optional>
#include <set>
#include <string>
#include <vector>
#include <vfsi/numerics/formulas.hpp>
#include <vfsi/numerics/local_viscosity.hpp>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/signals.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

#include "buoyancy.hpp"
#include "conditions.hpp"
#include "conduction.hpp"
#include "insulators.hpp"
#include "multigrid.hpp"
#include "open_sides.hpp"

using vfsi::Vec2;

struct Heat {
  std::string name = "temperature";
  double diffusivity = 0, ambient = 0, expansion = 0, width = 0;
  std::optional<double> lambda;
  vfsi::Formula initial;
  std::vector<Held> held;
  std::vector<Insulated> insulated;
  std::vector<Conducting> conducting;
  std::vector<Entering> entering;

  vfsi::Field temperature;
  vfsi::ScalarField last_change;  // what the last step added by diffusion, if it was implicit
  vfsi::FieldSignal signal;
  double swing = 0;  // about the most by which the conditions will ever differ from the ambient value
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::Buffer change_buffer, mask_buffer;
  Medium medium;
  MovingInsulators insulators;
  Buoyancy buoyancy;
  Multigrid multigrid;
  OpenSides open_sides;
  vfsi::VectorField velocity;
  std::int64_t solved_step = -1, restores = 0;
  bool was_implicit = true;  // for all that a resumed run knows

  static constexpr bool knows_axis = true;
  static void describe(vfsi::Description<Heat>& d) {
    d.stage("heat", "Diffuses a scalar that the flow carries: a temperature, or a dye.")
        .knows_channels()
        .arithmetic_only();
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
    d.children("inflow", &Heat::entering, "An open side that lets in another value than the ambient one");
    d.keeps("{field}", &Heat::temperature, "The scalar").carried();
    d.keeps("{field}_change", &Heat::last_change).carried().hidden();
    d.reads("velocity", &Heat::velocity).if_present();
    d.reads("level_set", &Heat::level_set);
    d.changed_fields({"{field}_change", "{field}_pace", "{field}_extended", "{field}_enclosed"});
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
      if (!on_body && !edge_of(simulation, wall).is_solid()) {
        throw vfsi::Error(what + " is no wall; make it one in <domain>, or give an open side's value by <inflow>");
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
    open_sides.start(simulation, name, entering);
    signal = {simulation, "'" + name + "'", 1};
    swing = greatest_swing(simulation, held, entering, ambient);
    std::erase_if(insulated, [](const Insulated& item) { return item.body.index < 0; });

    insulators.start(simulation, temperature, insulated, level_set);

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
    temperature.background() = ambient;  // a checkpoint brings the one that it was written with
    if (std::exchange(restores, simulation.restores()) != simulation.restores()) {
      solved_step = -1;
      was_implicit = true;
    }
    open_sides.update(simulation.grid(), ambient, simulation.arrival());
    if (dt > 0) insulators.open(simulation, temperature);
    if (dt == 0 || simulation.exceeds(explicit_dt(simulation))) return;
    if (!is_plain(simulation)) medium.find(simulation, diffusivity, conducting, insulated, level_set);
    if (std::exchange(was_implicit, false) && has_changed(simulation)) last_change.fill(0);
    // Bodies have moved, and remeshing has blurred their edges, so they are filled again before heat flows.
    for (const Held& item : held) *item.heat_flux = item.body.index >= 0 ? hold_body(simulation, item, 0) / dt : 0;
    set_ghosts(simulation);
    diffuse(simulation);
    for (const Held& item : held) {
      if (item.body.index >= 0) *item.heat_flux += hold_body(simulation, item, dt) / dt;
    }
  }

  void set_ghosts(const vfsi::Simulation& simulation) const {
    simulation.fill_ghosts(temperature);
    open_sides.set_ghosts(simulation.grid(), temperature[0]);
    for (const Held& item : held) {
      if (item.body.index < 0) *item.heat_flux = hold_wall(simulation, item);
    }
  }

  double explicit_dt(const vfsi::Simulation& simulation) const {
    double largest = diffusivity;
    // A cell of fluid beside a better conductor is in touch with it across half a cell.
    for (const Conducting& item : conducting)
      largest = std::max({largest, item.diffusivity, (item.heat_capacity != 1 ? 2 : 1) * diffusivity});
    return largest > 0 ? 0.225 * vfsi::square(simulation.grid().h) / largest : HUGE_VAL;
  }

  void show_signals(const vfsi::Simulation& simulation) const {
    if (simulation.steady()) return;
    signal.show(temperature[0], ambient, 1e-4 * swing,
                [&, grid = simulation.grid()](int i, int j) { return insulators.disturb(grid, level_set, i, j); });
  }

  void limit(const vfsi::Simulation& simulation) const {
    constexpr double price = 6;  // of the cycles that a solve takes
    const double h = simulation.grid().h;
    if (const double dt = explicit_dt(simulation); dt < HUGE_VAL)
      simulation.limit_explicit_step("heat diffusion", dt, HUGE_VAL, price);
    if (expansion == 0) return;
    const double steepest = simulation.largest(
        simulation.grid().box, [T = temperature[0], h](int i, int j) { return norm(gradient(T, i, j, h)); });
    const vfsi::Fluid fluid = simulation.fluid();
    const double squared_frequency = std::abs(expansion) * norm(fluid.gravity) * steepest;
    // With no inertia a layer creeps back, at this rate if it is as deep as the domain.
    const double depth = std::min(simulation.grid().length(0), simulation.grid().length(1)) / std::numbers::pi;
    const double rate = fluid.inertia > 0 ? std::sqrt(squared_frequency)
                                          : 0.25 * squared_frequency * depth * depth * fluid.density /
                                                vfsi::LocalViscosity(simulation).least(simulation);
    simulation.limit_rate("buoyancy", rate, 0.5 * simulation.clock().lcfl);
  }

  static vfsi::Edge edge_of(const vfsi::Simulation& simulation, Held::Wall wall) {
    return vfsi::edges(simulation.grid())[static_cast<int>(wall) - 1];
  }

  /// Relaxes the body's cells over `dt`, or for 0 only those wholly inside. With no `dt` it fills them, as at the
  /// start. Returns the heat that it adds.
  double hold_body(const vfsi::Simulation& simulation, const Held& item, std::optional<double> dt) {
    if (dt == 0 && (lambda || width > 0)) return 0;
    const double time = simulation.arrival();
    const double added = over_held_cells(
        simulation, item, dt, time,
        [T = temperature[0], metric = simulation.grid().metric()](int i, int j, double k, double target) {
          const double change = k * (target - T(i, j));
          T(i, j) += change;
          return metric.cell_depth(j) * change;
        });
    return added * vfsi::square(simulation.grid().h);
  }

  /// The sum of term(i, j, k, the body's temperature) over the cells of the grid near a body, with the mask k of `dt`.
  template <class Term>
  double over_held_cells(const vfsi::Simulation& simulation, const Held& item, std::optional<double> dt, double time,
                         Term term) {
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Body body = simulation.body(item.body);
    if (!body.present()) return 0;
    const vfsi::VectorField work = mask_buffer.vector(body.cells(grid, VFSI_WINDOW_MARGIN));
    const vfsi::ScalarField k = work.x;
    const vfsi::ScalarField target = work.y;
    if (item.temperature.uses(0) || item.temperature.uses(1)) {
      evaluate_on(simulation, item.temperature, {target}, time);
    } else {
      target.fill(item.temperature(0, 0, time));
    }
    const double rate = lambda && dt > 0 ? *lambda * (dt.value_or(0) / simulation.dt()) : 0;
    fill_mask(simulation, level_set[body], {width, rate}, diffusivity * dt.value_or(0) / (grid.h * grid.h), k);

    double sum = 0;
    for_each_image(grid, k.box(), grid.box, [&](const vfsi::Box& part, int di, int dj) {
      sum += simulation.sum(part, [=](int i, int j) { return term(i + di, j + dj, k(i, j), target(i, j)); });
    });
    return sum;
  }

  /// Sets the ghost cells so that the wall itself has the temperature.
  void set_wall(const vfsi::Simulation& simulation, const Held& item) const {
    const vfsi::Edge edge = edge_of(simulation, item.wall);
    const vfsi::ScalarField T = temperature[0];
    const auto wanted = along(simulation, edge, item.temperature);
    for (int n = edge.begin; n < edge.end; ++n) edge.at(T, n, -1) = 2 * wanted[n - edge.begin] - edge.at(T, n, 0);
  }

  /// Likewise, once the medium is known. Returns the flux out of the wall.
  double hold_wall(const vfsi::Simulation& simulation, const Held& item) const {
    set_wall(simulation, item);
    const vfsi::Edge edge = edge_of(simulation, item.wall);
    const vfsi::ScalarField T = temperature[0];
    const bool plain = is_plain(simulation);
    double flux = 0;
    for (int n = edge.begin; n < edge.end; ++n)
      flux += (plain ? diffusivity : edge.at(medium.conductivity[edge.axis], n, edge.which - 1)) *
              (edge.at(T, n, -1) - edge.at(T, n, 0));
    return flux;
  }

  void diffuse(const vfsi::Simulation& simulation) {
    if (diffusivity == 0 && conducting.empty()) return;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField T = temperature[0];
    const vfsi::ScalarField change = change_buffer.scalar(grid.box);
    if (is_plain(simulation)) {
      simulation.for_each_cell(
          [=, alpha = diffusivity, h = grid.h](int i, int j) { change(i, j) = alpha * laplacian(T, i, j, h); });
    } else {
      simulation.for_each_cell([=, k = medium.conductivity, c = medium.capacity, scale = 1 / vfsi::square(grid.h)](
                                   int i, int j) { change(i, j) = scale * conduction(k, T, i, j) / c(i, j); });
    }
    simulation.for_each_cell([=, dt = simulation.dt()](int i, int j) { T(i, j) += dt * change(i, j); });
  }

  /// Whether all cells are alike.
  bool is_plain(const vfsi::Simulation& simulation) const {
    return conducting.empty() && insulated.empty() && !simulation.grid().axisymmetric();
  }

  bool has_changed(const vfsi::Simulation& simulation) const {
    return simulation.largest(last_change.box(), [f = last_change](int i, int j) { return std::abs(f(i, j)); }) > 0;
  }

  /// c (T - T* - history * last_change) / span = div(c alpha grad T) + k / (1 - k) (T_held - T) / span.
  void solve(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const auto [span, history] =
        vfsi::BackwardDifference::over(simulation.dt(), has_changed(simulation) ? simulation.clock().previous_dt : 0);
    was_implicit = true;
    const vfsi::ScalarField T = temperature[0];
    const vfsi::ScalarField coasted = change_buffer.scalar(grid.box);
    medium.find(simulation, diffusivity, conducting, insulated, level_set);
    const vfsi::VectorField alpha = medium.conductivity;
    const vfsi::ScalarField capacity = medium.capacity;
    const double scale = span / vfsi::square(grid.h);
    const auto over_bodies = [&, dt = span](auto term) {
      for (const Held& item : held) {
        if (item.body.index >= 0)
          *item.heat_flux = over_held_cells(simulation, item, dt, simulation.time(), term) / scale;
      }
    };
    const auto surplus = [=](int i, int j) {
      return capacity(i, j) * (coasted(i, j) - T(i, j)) + scale * conduction(alpha, T, i, j);
    };

    simulation.for_each_cell([=, change = last_change, kept = history](int i, int j) {
      coasted(i, j) = T(i, j) + kept * change(i, j);
      change(i, j) = -T(i, j);
    });
    over_bodies([T](int i, int j, double k, double target) { return T(i, j) = k == 1 ? target : T(i, j); });
    set_ghosts(simulation);

    const Multigrid::Level& finest = multigrid.finest(grid.box.nx(), grid.box.ny());
    const auto ours = [&](const vfsi::ScalarField& f) { return f.shifted(grid.box.i0, grid.box.j0); };
    const vfsi::ScalarField mass = ours(finest.mass);
    const vfsi::ScalarField load = ours(finest.load);
    const vfsi::VectorField conductance{ours(finest.conductance.x), ours(finest.conductance.y)};
    simulation.for_each_cell([=](int i, int j) {
      mass(i, j) = capacity(i, j);
      load(i, j) = surplus(i, j);
      conductance.set(i, j, scale * alpha(i, j));
    });
    over_bodies([=](int i, int j, double k, double target) {
      constexpr double firmest = 1e30;
      const double weight = capacity(i, j) * (k == 1 ? firmest : k / (k == 1 ? 1 : 1 - k));
      mass(i, j) += weight;
      return load(i, j) += weight * (target - T(i, j));
    });
    close_sides(simulation, alpha, scale, mass, conductance);
    if (!multigrid.solve(simulation, T.shifted(-grid.box.i0, -grid.box.j0)))
      simulation.warn("the solve for '" + name + "' did not converge; give <time> a shorter max-step");

    set_ghosts(simulation);
    over_bodies([=](int i, int j, double k, double /*target*/) { return k > 0 ? -surplus(i, j) : 0; });
    simulation.for_each_cell([T, change = last_change](int i, int j) { change(i, j) += T(i, j); });
  }

  /// A ghost cell keeps its value beyond an unbounded side, and behind a held wall moves against the cell beside it.
  void close_sides(const vfsi::Simulation& simulation, const vfsi::VectorField& alpha, double scale,
                   const vfsi::ScalarField& mass, const vfsi::VectorField& conductance) const {
    for (const vfsi::Edge& edge : vfsi::edges(simulation.grid())) {
      if (edge.side == vfsi::Side::periodic) continue;
      const auto wall = static_cast<Held::Wall>(1 + 2 * edge.axis + edge.which);
      const bool is_held = std::any_of(held.begin(), held.end(), [&](const Held& item) { return item.wall == wall; });
      for (int n = edge.begin; n < edge.end; ++n) {
        const double share = is_held || open_sides.is_held(edge, n) ? 2 : (edge.side == vfsi::Side::unbounded ? 1 : 0);
        edge.at(mass, n, 0) += share * scale * edge.at(alpha[edge.axis], n, edge.which - 1);
        if (edge.which == 1) edge.at(conductance[edge.axis], n, 0) = 0;
      }
    }
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    if (simulation.exceeds(explicit_dt(simulation)) &&
        std::exchange(solved_step, simulation.clock().step) != simulation.clock().step)
      solve(simulation);
    const Vec2 lift = -expansion * simulation.fluid().density * simulation.fluid().gravity;
    if (lift != Vec2{} && simulation.dt() > 0) {
      for (const Held& item : held) {
        if (item.body.index < 0) set_wall(simulation, item);
      }
      buoyancy.hand_over(simulation, temperature[0], ambient, lift, level_set, terms);
    }
    insulators.close(simulation, temperature, level_set);
  }
};

VFSI_PLUGIN(Heat)

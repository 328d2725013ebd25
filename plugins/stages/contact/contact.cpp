// Keeps bodies apart, from each other and from walls, by the repulsion of repulsion.hpp. Whatever the two sums of a
// pair's forces miss of cancelling is taken off again, so that contact keeps momentum exactly.
// An elastic body is also kept from folding shut, by folds.hpp.
#include <optional>
#include <vector>
#include <vfsi/numerics/neighbours.hpp>
#include <vfsi/stage.hpp>

#include "folds.hpp"
#include "repulsion.hpp"

using vfsi::Vec2;

struct Contact {
  double width = 0;
  std::optional<double> stiffness;

  vfsi::VectorField force;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::VectorField> inverse_map;
  vfsi::PerBody<vfsi::Values<3>> load;
  vfsi::PerBody<vfsi::Values<1>> hardness;
  double frequency = 0;

  /// Two bodies, or a body and a wall, that are near enough to push.
  struct Touch {
    vfsi::Neighbours pair;
    std::optional<vfsi::Edge> wall;  // then both of the pair are the one body
    vfsi::Box cells;
    Vec2 imbalance;  // for each unit of push
  };
  std::vector<vfsi::Body> bodies, elastic;
  std::vector<bool> yields;
  std::vector<double> moduli;
  vfsi::NeighbourSearch neighbours;
  std::vector<Touch> touches;
  Folds folds;
  std::vector<char> folded;

  static void describe(vfsi::Description<Contact>& d) {
    d.stage("contact", "Keeps bodies apart from each other, from walls and from themselves.").arithmetic_only();
    d.optional("width", &Contact::width, "Surfaces repel each other from twice this distance")
        .positive()
        .fallback("3 * h");
    d.optional("stiffness", &Contact::stiffness,
               "A pressure; by default the softer shear modulus, or for rigid bodies what their weight and speed need")
        .positive();
    d.reads("level_set", &Contact::level_set);
    d.reads("inverse_map", &Contact::inverse_map).if_present().for_elastic();
    d.adds("force", &Contact::force, "For each unit of volume").for_elastic();
    d.adds("load", &Contact::load, "Force, and torque about the centroid").for_rigid();
    d.keeps("hardness", &Contact::hardness, "The stiffness of contact that the body has needed so far").for_rigid();
    d.keeps("contact_frequency", &Contact::frequency, "Of the stiffest contact");
  }

  void prepare(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    if (width > std::max(grid.length(0), grid.length(1))) {
      throw vfsi::Error("the contact's width is larger than the domain; write a length, such as \"3 * h\"");
    }
    bodies = simulation.bodies();
    elastic = simulation.bodies(VFSI_ELASTIC);
    folded.resize(bodies.size());
    for (const vfsi::Body& body : bodies) {
      yields.push_back(body.elastic() || body.motion().is_free());
      moduli.push_back(body.elastic() ? body.material().rest_modulus(body.rest_centroid()) : HUGE_VAL);
    }
    if (idle(simulation)) return;
    for (const vfsi::Body& body : bodies) body.require_reach(2 * width + 2 * grid.h);
    for (const vfsi::Body& body : elastic) body.require_reach((0.5 * Folds::widest_gap + 1) * grid.h);
  }

  bool idle(const vfsi::Simulation& simulation) const {
    const auto sides = vfsi::edges(simulation.grid());
    const bool walls =
        std::any_of(sides.begin(), sides.end(), [](const vfsi::Edge& edge) { return is_wall(edge.side); });
    return std::find(yields.begin(), yields.end(), true) == yields.end() ||
           (bodies.size() < 2 && !walls && elastic.empty());
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    find_touches(grid);
    simulation.parallel(static_cast<int>(touches.size()), [&](int n) { weigh(simulation, touches[n]); });
    frequency = 0;
    for (const Touch& touch : touches) {
      const double k = stiffness_of(simulation, touch);
      if (!touch.cells.empty()) apply(simulation, touch, k);
    }
    open_folds(simulation);
  }

  void open_folds(const vfsi::Simulation& simulation) {
    simulation.for_each_body(elastic, [&](const vfsi::Body& body) {
      folded[body.index()] = inverse_map[body] && Folds::has_fold(simulation, body, level_set[body]) ? 1 : 0;
    });
    for (const vfsi::Body& body : elastic) {
      if (folded[body.index()] == 0) continue;
      const double k = stiffness.value_or(moduli[body.index()]);
      const double spring = folds.push(simulation.grid(), body, level_set[body], inverse_map[body], k, force);
      frequency = std::max(frequency, std::sqrt(spring / body->density));
    }
  }

  void limit(const vfsi::Simulation& simulation) const { simulation.limit_rate("contact", frequency, 1); }

  void find_touches(const vfsi::Grid& grid) {
    touches.clear();
    for (const vfsi::Neighbours& pair : neighbours.find(grid, bodies)) {
      const int a = pair.first.index();
      const int b = pair.second.index();
      if (pair.first->embedded_in == b || pair.second->embedded_in == a || !(yields[a] || yields[b])) continue;
      const vfsi::Box both = intersection(pair.first.window(), pair.second.window().shifted(pair.di, pair.dj));
      touches.push_back({pair, std::nullopt, intersection(pair.overlap, both.grown(-1)), {}});
    }
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (!is_wall(edge.side)) continue;
      const int depth = static_cast<int>(std::ceil(2 * width / grid.h)) + 1;
      for (const vfsi::Body& body : bodies) {
        if (!yields[body.index()] || body->endless[edge.axis] != 0) continue;
        const vfsi::Box near = intersection(body.cells(grid, 1), edge.within(depth));
        if (!near.empty()) touches.push_back({{body, body, 0, 0, near}, edge, near, {}});
      }
    }
  }

  /// Calls visit(i, j, push) where a cell feels one.
  template <class Visit>
  void for_each_push(const vfsi::Simulation& simulation, const Touch& touch, Visit visit) const {
    const vfsi::Grid grid = simulation.grid();
    // Elastic bodies have already made this step, and rigid ones have not. A push from where they were would feed
    // energy into every bounce.
    const double first_dt = touch.pair.first.rigid() ? simulation.dt() : 0;
    const double second_dt = touch.pair.second.rigid() && !touch.wall ? simulation.dt() : 0;
    const vfsi::Pose first_pose = touch.pair.first.pose();
    const vfsi::Pose second_pose = touch.pair.second.pose();

    const Repulsion law{width, grid.h};
    const vfsi::ScalarField first = level_set[touch.pair.first];
    const auto over = [&](const auto& second) {
      for (int j = touch.cells.j0; j < touch.cells.j1; ++j) {
        for (int i = touch.cells.i0; i < touch.cells.i1; ++i) {
          const double a = first(i, j);
          const double b = second(i, j);
          if (std::min(a, b) > 2 * grid.h || std::abs(a - b) > 2 * (width + grid.h)) continue;
          const Push push =
              law.at(first, second, i, j, first_dt * first_pose.velocity_at(grid.position(i, j)),
                     second_dt * second_pose.velocity_at(grid.position(i - touch.pair.di, j - touch.pair.dj)));
          if (push.on_first + push.on_second > 0) visit(i, j, push);
        }
      }
    };
    if (!touch.wall) return over(level_set[touch.pair.second].shifted(touch.pair.di, touch.pair.dj));
    over([&, wall = *touch.wall](int i, int j) { return wall.distance(grid, grid.position(i, j)); });
  }

  /// Narrows the touch down to the cells that feel it, and finds its imbalance.
  void weigh(const vfsi::Simulation& simulation, Touch& touch) const {
    vfsi::Box cells;
    Vec2 net;
    double total = 0;
    for_each_push(simulation, touch, [&](int i, int j, const Push& push) {
      cells = hull(cells, {i, j, i + 1, j + 1});
      net += (push.on_first - push.on_second) * push.normal;
      total += push.on_first + push.on_second;
    });
    touch.cells = cells;
    if (total > 0 && !touch.wall) touch.imbalance = net / total;
  }

  void apply(const vfsi::Simulation& simulation, const Touch& touch, double k) {
    const vfsi::Grid grid = simulation.grid();
    const double area = grid.h * grid.h;
    for (int side = 0; side < (touch.wall ? 1 : 2); ++side) {
      const vfsi::Body body = side == 0 ? touch.pair.first : touch.pair.second;
      if (!yields[body.index()]) continue;
      const Vec2 centroid = body.centroid() + side * grid.h * Vec2{1.0 * touch.pair.di, 1.0 * touch.pair.dj};
      const double density = body.rigid() ? std::max(body->density, simulation.fluid().density) : body->density;

      // A push grows e-fold as the gap closes by about a third, which makes it a spring of that stiffness.
      double spring = 0;
      for_each_push(simulation, touch, [&](int i, int j, const Push& push) {
        const double size = k * (side == 0 ? push.on_first : push.on_second);
        const Vec2 f = size * ((side == 0 ? push.normal : -push.normal) - touch.imbalance);
        const double growth = 3 * size / std::min(push.gap, width);
        if (body.rigid()) {
          load[body][0] += area * f.x;
          load[body][1] += area * f.y;
          load[body][2] += area * cross(grid.position(i, j) - centroid, f);
          spring += growth * area / body->rest_area;
        } else {
          force.add(grid.inside(0, i), grid.inside(1, j), f);
          spring = std::max(spring, growth);
        }
      });
      frequency = std::max(frequency, std::sqrt(spring / density));
    }
  }

  /// Rigid bodies have no modulus to go by. A round one of radius R stores about 0.3 k width sqrt(R width) before it
  /// touches; it is given what takes up its speed of approach, its weight and the viscous drag, with room to spare.
  /// That only ever rises, so that a rebound gains no energy from it.
  double stiffness_of(const vfsi::Simulation& simulation, const Touch& touch) const {
    if (stiffness) return *stiffness;
    const vfsi::Body a = touch.pair.first;
    const vfsi::Body b = touch.pair.second;
    const double softer = std::min(moduli[a.index()], moduli[b.index()]);
    if (softer < HUGE_VAL) return softer;

    const vfsi::Fluid fluid = simulation.fluid();
    const double speed = norm(touch.wall ? a.velocity() : a.velocity() - b.velocity());
    for (const vfsi::Body& body : {a, b}) {
      if (!yields[body.index()]) continue;
      const double radius = std::sqrt(body->rest_area * std::numbers::inv_pi);
      const double inertia = (body->density + fluid.density) * body->rest_area * speed * speed / width;
      const double weight = std::abs(body->density - fluid.density) * body->rest_area * norm(fluid.gravity);
      const double needed = 4 * (inertia + weight + 10 * fluid.viscosity * speed) / std::sqrt(radius * width);
      hardness[body][0] = std::max(hardness[body][0], needed);
    }
    return std::max(hardness[a][0], hardness[b][0]);
  }
};

VFSI_PLUGIN(Contact)

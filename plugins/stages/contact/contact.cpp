// Keeps bodies apart, from each other and from walls, by the repulsion of repulsion.hpp. Whatever the two sums of a
// pair's forces miss of cancelling is taken off again, so that contact keeps momentum exactly. Surfaces that start
// within its range feel it only once they come nearer, and a clamp never does. An elastic body is also kept from
// folding shut, by folds.hpp.
#include <map>
#include <optional>
#include <vector>
#include <vfsi/numerics/solid.hpp>
#include <vfsi/stage.hpp>

#include "folds.hpp"
#include "touch.hpp"

using vfsi::Vec2;

struct Contact : vfsi::SolidFields {
  double width = 0;
  std::optional<double> stiffness;

  vfsi::PerBody<vfsi::VectorField> inverse_map;
  vfsi::PerBody<vfsi::Values<1>> penalty_stiffness;  // that each rigid body has needed so far
  vfsi::Values<1> stiffest;                          // the greatest frequency of a contact

  struct Track {
    vfsi::MaterialForce force;
    bool pushed = false, folded = false;
  };
  std::vector<vfsi::Body> bodies, elastic;
  std::vector<bool> yields;
  std::vector<double> moduli;
  std::vector<Track> tracks;
  std::map<std::pair<int, int>, double*> began_near;  // how far within the range they still count as; null if clamped
  TouchSearch search;
  std::vector<std::vector<Push>> pushes;  // of each touch
  std::vector<const Touch*> by_key;
  Folds folds;
  vfsi::Rows rows;

  static void describe(vfsi::Description<Contact>& d) {
    d.stage("contact", "Keeps bodies apart from each other, from walls and from themselves.")
        .knows_channels()
        .arithmetic_only();
    d.optional("width", &Contact::width, "Surfaces repel each other from twice this distance")
        .positive()
        .fallback("3 * h");
    d.optional("stiffness", &Contact::stiffness,
               "A pressure; by default the softer shear modulus, or for rigid bodies what their weight and speed need")
        .positive();
    describe_solids(d);
    d.reads("inverse_map", &Contact::inverse_map).for_elastic();
    d.keeps("penalty_stiffness", &Contact::penalty_stiffness).for_rigid().hidden();
    d.keeps("contact_frequency", &Contact::stiffest).hidden();
    d.changed_fields({"contact_deficits"});
  }

  void prepare(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    if (width > std::max(grid.length(0), grid.length(1))) {
      throw vfsi::Error("the contact's width is larger than the domain; write a length, such as \"3 * h\"");
    }
    bodies = simulation.bodies();
    elastic = simulation.bodies(VFSI_ELASTIC);
    tracks.resize(bodies.size());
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

  void start(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    std::map<std::pair<int, int>, double> deficits;
    for (const Touch& touch : search.find(grid, bodies, yields, width)) {
      const double gap = touch.gap(grid, level_set);
      const bool stuck =
          touch.wall && touch.wall->side == vfsi::Side::wall && touch.body(0).elastic() && gap < 0.1 * grid.h;
      if (stuck || touch.body(0).is_clamped_to(touch.body(1))) began_near[touch.key()] = nullptr;
      if (gap < range(grid, touch)) deficits[touch.key()] = std::max(deficits[touch.key()], range(grid, touch) - gap);
    }
    if (deficits.empty()) return;
    double* kept = simulation.create_values("contact_deficits", static_cast<int>(deficits.size()), VFSI_PRIVATE);
    for (const auto& [key, deficit] : deficits) began_near.emplace(key, &(*kept++ = deficit));
  }

  /// The gap at which the push begins. Beside a modulus, even that of the mollified edges counts.
  double range(const vfsi::Grid& grid, const Touch& touch) const {
    return 2 * width + (touch.body(0).elastic() || touch.body(1).elastic() ? 2 * grid.h : 0);
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    const vfsi::Grid grid = simulation.grid();
    std::vector<Touch>& touches = search.find(grid, bodies, yields, width);
    std::erase_if(touches, [&](const Touch& touch) {
      const auto found = began_near.find(touch.key());
      return found != began_near.end() && found->second == nullptr;
    });
    forget_deficits(grid, touches);
    if (pushes.size() < touches.size()) pushes.resize(touches.size());
    simulation.parallel(static_cast<int>(touches.size()), [&](int n) { find_pushes(grid, touches[n], pushes[n]); });

    stiffest[0] = 0;
    rows.clear();
    for (Track& track : tracks) track.pushed = false;
    for (std::size_t n = 0; n < touches.size(); ++n) {
      const double k = stiffness_of(simulation, touches[n], law_of(grid, touches[n]).width);
      if (!pushes[n].empty()) apply(simulation, touches[n], pushes[n], k);
    }
    open_folds(simulation);
    if (simulation.dt() == 0) return;

    simulation.for_each_body(elastic, [&](const vfsi::Body& body) {
      Track& track = tracks[body.index()];
      if (!track.pushed) return;
      track.force.hand_back(solid(simulation, body), 2);
      track.force.lay_on_faces(simulation, solid(simulation, body));
    });
    for (const Track& track : tracks) {
      if (track.pushed) track.force.hand_to(terms, vfsi::Account::supplied);
    }
    terms.add(rows, vfsi::Account::supplied);
  }

  void limit(const vfsi::Simulation& simulation) const {
    constexpr double price = 3;  // of the few iterations that its springs take
    if (stiffest[0] > 0) simulation.limit_explicit_step("contact", 1 / stiffest[0], HUGE_VAL, price);
  }

  /// As surfaces that began near draw apart, the law comes to hold for them in full.
  void forget_deficits(const vfsi::Grid& grid, const std::vector<Touch>& touches) {
    by_key.clear();
    for (const Touch& touch : touches) by_key.push_back(&touch);
    std::ranges::sort(by_key, {}, &Touch::key);
    for (const auto& [key, deficit] : began_near) {
      if (deficit == nullptr || *deficit == 0) continue;
      double now = 0;
      auto touch = std::ranges::lower_bound(by_key, key, {}, &Touch::key);
      for (; touch != by_key.end() && (*touch)->key() == key; ++touch)
        now = std::max(now, range(grid, **touch) - (*touch)->gap(grid, level_set));
      *deficit = std::min(*deficit, now);
    }
  }

  Repulsion law_of(const vfsi::Grid& grid, const Touch& touch) const {
    const auto found = began_near.find(touch.key());
    return Repulsion{width, grid.h}.yielding(found != began_near.end() ? *found->second : 0);
  }

  void find_pushes(const vfsi::Grid& grid, const Touch& touch, std::vector<Push>& found) const {
    found.clear();
    touch.for_each_cell(grid, level_set,
                        [&, law = law_of(grid, touch)](const auto& first, const auto& second, int i, int j) {
                          if (!law.may_reach(first(i, j), second(i, j))) return;
                          const Push push = law.at(first, second, i, j);
                          if (push.size[0] + push.size[1] + push.growth[0] + push.growth[1] > 0) found.push_back(push);
                        });
  }

  const vfsi::MaterialForce& force_on(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    Track& track = tracks[body.index()];
    if (!std::exchange(track.pushed, true)) track.force.clear(solid(simulation, body));
    return track.force;
  }

  void apply(const vfsi::Simulation& simulation, const Touch& touch, std::vector<Push>& found, double k) {
    const vfsi::Grid grid = simulation.grid();
    const double area = grid.h * grid.h;
    Vec2 net;
    double total = 0;
    for (const Push& push : found) {
      net += (push.size[0] - push.size[1]) * push.normal;
      total += push.size[0] + push.size[1];
    }
    const Vec2 imbalance = total > 0 && !touch.wall ? net / total : Vec2{};

    double squared_frequency = 0;
    for (int side = 0; side < touch.sides(); ++side) {
      const vfsi::Body& body = touch.body(side);
      if (!yields[body.index()]) continue;
      RigidLoad load;
      double spring = 0;
      for (const Push& push : found) {
        const auto [i, j] = touch.cell(side, push);
        const Vec2 f = k * push.size[side] * ((side == 0 ? push.normal : -push.normal) - imbalance);
        if (body.rigid()) {
          load.add(area * f, grid.position(i, j) - body.pose().pivot, gradient(level_set[body], i, j, grid.h));
          spring += k * push.growth[side] * area / body->rest_area;
        } else {
          force_on(simulation, body).add_in_cell(i, j, f);
          spring = std::max(spring, k * push.growth[side]);
        }
      }
      for (int n = 0; body.rigid() && n < 3; ++n) rows.rate(body, n).push(load.total(grid.h)[n]);
      const double density = body.rigid() ? std::max(body->density, simulation.fluid().density) : body->density;
      squared_frequency += spring / density;
    }
    stiffest[0] = std::max(stiffest[0], std::sqrt(squared_frequency));
    if (needs_springs(simulation, squared_frequency)) add_springs(simulation, touch, found, k);
  }

  static bool needs_springs(const vfsi::Simulation& simulation, double squared_frequency) {
    return squared_frequency > 0 && simulation.exceeds(0.5 * simulation.fluid().inertia / std::sqrt(squared_frequency));
  }

  /// One row for the speed at which the gap closes along each few cells. It does not brake what both do together.
  void add_springs(const vfsi::Simulation& simulation, const Touch& touch, std::vector<Push>& found, double k) {
    constexpr double stretch = 4;  // cells
    Vec2 normal;
    for (const Push& push : found) normal += push.growth[0] * push.normal;
    const auto place = [across = std::abs(normal.x) > std::abs(normal.y)](const Push& push) {
      return std::floor((across ? push.j : push.i) / stretch);
    };
    std::sort(found.begin(), found.end(), [&](const Push& a, const Push& b) {
      return std::tuple(place(a), a.j, a.i) < std::tuple(place(b), b.j, b.i);
    });
    for (auto begin = found.begin(); begin != found.end();) {
      const auto end = std::find_if(begin, found.end(), [&](const Push& push) { return place(push) != place(*begin); });
      add_spring(simulation, touch, {begin, end}, k);
      begin = end;
    }
  }

  void add_spring(const vfsi::Simulation& simulation, const Touch& touch, std::span<const Push> stretch, double k) {
    const vfsi::Grid grid = simulation.grid();
    // Calls visit(push, i, j) for each of a side's cells if it is rigid, and else for their corners in the body.
    const auto for_each_site = [&](int side, auto visit) {
      const vfsi::Body& body = touch.body(side);
      for (const Push& push : stretch) {
        const auto [i, j] = touch.cell(side, push);
        if (body.rigid()) visit(push, i, j);
        for (int n = 0; body.elastic() && n < 4; ++n) {
          if (corner_layer[body](i - n % 2, j - n / 2) == 0) visit(push, i - n % 2, j - n / 2);
        }
      }
    };
    std::array<double, 2> totals{0, touch.wall ? 1.0 : 0};
    double spring = 0;
    for (int side = 0; side < touch.sides(); ++side) {
      for_each_site(side, [&](const Push& push, int /*i*/, int /*j*/) { totals[side] += push.growth[side]; });
      for (const Push& push : stretch) spring += k * push.growth[side] * grid.h * grid.h / touch.sides();
    }
    if (!(totals[0] > 0 && totals[1] > 0)) return;

    double last = 0;
    for (int side = 0; side < touch.sides(); ++side) {
      const vfsi::Body& body = touch.body(side);
      for_each_site(side, [&](const Push& push, int i, int j) {
        const Vec2 factor = (side == 0 ? 1 : -1) * push.growth[side] / totals[side] * push.normal;
        for (int axis = 0; axis < 2; ++axis)
          body.rigid() ? rows.point(body, axis, grid.position(i, j), factor[axis])
                       : rows.corner(axis, i, j, factor[axis]);
        last += dot(factor, body.rigid() ? body.pose().velocity_at(grid.position(i, j)) : corner_velocity[body](i, j));
      });
    }
    // The row follows the surfaces only roughly, which twice the stiffness allows for.
    rows.pull(vfsi::spring_weight(2 * spring, simulation.clock()), last);
  }

  void open_folds(const vfsi::Simulation& simulation) {
    simulation.for_each_body(elastic, [&](const vfsi::Body& body) {
      tracks[body.index()].folded = Folds::has_fold(simulation, body, level_set[body]);
    });
    for (const vfsi::Body& body : vfsi::Present(elastic)) {
      if (!tracks[body.index()].folded) continue;
      const vfsi::Solid material = solid(simulation, body);
      folds.push(material.grid, body, material.level_set, inverse_map[body], stiffness.value_or(moduli[body.index()]),
                 [&](int i, int j, Vec2 f, double spring) {
                   force_on(simulation, body).add_in_cell(i, j, f);
                   stiffest[0] = std::max(stiffest[0], std::sqrt(spring / body->density));
                   if (needs_springs(simulation, spring / body->density))
                     material.add_spring(rows, i, j, spring, simulation.clock(), corner_velocity[body]);
                 });
    }
  }

  /// Rigid bodies have no modulus to go by. A round one of radius R stores about 0.3 k width sqrt(R width) before it
  /// touches; it is given what takes up its speed of approach, its weight and the viscous drag, with room to spare.
  /// That only ever rises, so that a rebound gains no energy from it.
  double stiffness_of(const vfsi::Simulation& simulation, const Touch& touch, double range) const {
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
      const double inertia = fluid.inertia * (body->density + fluid.density) * body->rest_area * speed * speed / range;
      const double weight = std::abs(body->density - fluid.density) * body->rest_area * norm(fluid.gravity);
      const double needed = 4 * (inertia + weight + 10 * fluid.viscosity * speed) / std::sqrt(radius * range);
      penalty_stiffness[body][0] = std::max(penalty_stiffness[body][0], needed);
    }
    return std::max(penalty_stiffness[a][0], penalty_stiffness[b][0]);
  }
};

VFSI_PLUGIN(Contact)

// Inflates the holes of elastic bodies. The flow is free of divergence, so a hole can grow only by a source of fluid in
// it. Its rate Q is an unknown of the solve, which either a pressure drives or a volume V sets:
//
//   Q = dV/dt.
//
// The fluid's viscosity acts on the vorticity alone, and so would not resist a flow that spreads from the source. What
// is missing is mu div(v)^2 over the hole, or 4/3 of that on an axis. For an even expansion it is a resistance mu / V.
#include <vector>
#include <vfsi/numerics/body_points.hpp>
#include <vfsi/numerics/servo.hpp>
#include <vfsi/stage.hpp>

#include "hole.hpp"

struct Cavities {
  struct Memory {
    vfsi_source source;
    vfsi::Servo servo;
  };
  struct Cavity {
    const vfsi_cavity* given;
    vfsi::Body body;
    Memory* memory = nullptr;
    double *pressure = nullptr, *volume = nullptr;
    double resistance = 0;
  };

  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::Values<vfsi::Budget::size> budget;
  std::vector<Cavity> cavities;
  HoleSearch search;

  static constexpr bool knows_axis = true;
  static void describe(vfsi::Description<Cavities>& d) {
    d.stage("cavities", "Inflates the cavities of elastic bodies.")
        .inflates_cavities()
        .knows_channels()
        .arithmetic_only();
    d.updates("energy_budget", &Cavities::budget).if_present();
    d.reads("level_set", &Cavities::level_set);
  }

  void prepare(const vfsi::Simulation& simulation) {
    for (const vfsi::Body& body : simulation.bodies(VFSI_ELASTIC)) {
      for (const vfsi_cavity* given : body.cavities()) cavities.push_back({given, body});
    }
    const auto lets_out = [](const vfsi::Edge& edge) {
      return edge.side == vfsi::Side::outflow || edge.side == vfsi::Side::unbounded;
    };
    if (!cavities.empty() && std::ranges::none_of(edges(simulation.grid()), lets_out))
      throw vfsi::Error(title(cavities[0]) +
                        " displaces fluid, which has nowhere to go; make a side an outflow, or unbounded");
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return cavities.empty(); }

  void start(const vfsi::Simulation& simulation) {
    const auto size = static_cast<int>(cavities.size() * sizeof(Memory) / sizeof(double));
    auto* memory = reinterpret_cast<Memory*>(simulation.create_values("cavity_memory", size, VFSI_PRIVATE));
    for (Cavity& cavity : cavities) {
      cavity.memory = memory++;
      cavity.pressure = simulation.add_column(cavity.given->name + std::string(".pressure"));
      cavity.volume = simulation.add_column(cavity.given->name + std::string(".volume"));
      std::copy_n(cavity.given->at, 2, cavity.memory->source.at);
      if (!follow(simulation, cavity))
        throw vfsi::Error(title(cavity) + " is at no hole that body '" + cavity.body.name() +
                          "' closes in; move 'at' into one, or use more cells");
      const vfsi::Formula wanted(cavity.given->volume);
      cavity.memory->servo.aim = wanted ? wanted(0) : 0;
    }
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    constexpr double firmness = 1e5;
    for (Cavity& cavity : cavities) {
      if (!cavity.body.present() || simulation.dt() == 0) continue;
      if (!follow(simulation, cavity))
        throw vfsi::Error(title(cavity) + " has burst or collapsed; lower its pressure, or use more cells");
      vfsi_source& source = cavity.memory->source;
      cavity.resistance =
          (simulation.grid().axisymmetric() ? 4.0 / 3 : 1) * simulation.fluid().viscosity / *cavity.volume;
      if (const vfsi::Formula wanted(cavity.given->volume); wanted) {
        const double weight =
            firmness * impedance(simulation, cavity.body, terms.span()) /
            (vfsi::square(simulation.grid().h) * simulation.grid().metric().depth(cavity.body.centroid().y));
        source.weight = weight + cavity.resistance;
        source.target =
            weight / source.weight *
            cavity.memory->servo.rate(simulation.clock(), wanted, *cavity.volume, cavity.given->response_time);
        source.force = *cavity.pressure;
      } else {
        source.weight = cavity.resistance;
        source.target = 0;
        source.force = vfsi::Formula(cavity.given->pressure)(simulation.time());
      }
      if (!terms.add(source))
        throw vfsi::Error("the stage that solves is of release 1.1, and cannot take cavities; list 'poisson'");
    }
  }

  void solved(const vfsi::Simulation& simulation) const {
    for (const Cavity& cavity : cavities) {
      const vfsi_source& source = cavity.memory->source;
      const vfsi::Formula given(cavity.given->pressure);
      const double loss = cavity.resistance * source.rate;
      *cavity.pressure =
          given ? given(simulation.time()) : source.force - source.weight * (source.rate - source.target) + loss;
      if (!budget || !cavity.body.present()) continue;
      // The solver counts only what is left of the supply.
      for (const auto account : {vfsi::Budget::supplied, vfsi::Budget::dissipated})
        budget[account] += simulation.dt() * loss * source.rate;
    }
  }

  /// Measures the hole, and keeps the source within it. False if it is none.
  bool follow(const vfsi::Simulation& simulation, const Cavity& cavity) {
    double* at = cavity.memory->source.at;
    const std::optional<Hole> hole = search.find(simulation, cavity.body, level_set, {at[0], at[1]});
    if (!hole) return false;
    *cavity.volume = hole->volume;
    for (int axis = 0; axis < 2; ++axis) at[axis] = hole->middle[axis];
    return true;
  }

  static std::string title(const Cavity& cavity) { return std::string("cavity '") + cavity.given->name + "'"; }
};

VFSI_PLUGIN(Cavities)

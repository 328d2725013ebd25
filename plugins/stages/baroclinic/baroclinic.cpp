// The inertia of elastic bodies that are denser or lighter than the fluid. The solve has the fluid's density
// everywhere, and each corner in a body adds the rest,
//
//   f = -(rho_s - rho_f) Dv/Dt,
//
// whose curl is the baroclinic source of vorticity. Dv/Dt is a backward difference along the material's path, and so
// has the new velocity in it. The published method takes it from the last step instead, which feeds a heavy body's
// swings.
#include <vector>
#include <vfsi/numerics/solid_mass.hpp>
#include <vfsi/stage.hpp>

#include "upstream.hpp"

using vfsi::Vec2;

struct Baroclinic : vfsi::SolidFields {
  enum class Inertia { solved, lagged } inertia = Inertia::solved;

  vfsi::ScalarField streamfunction;
  vfsi::PerBody<vfsi::VectorField> corner_shift;
  vfsi::PerBody<vfsi::Values<1>> excess_energy;

  struct Mass {
    int i, j;
    double excess;
    Vec2 velocity, gained;  // that its material had a step ago, and had gained in the step before
  };
  struct Track {
    vfsi::Field coasting;  // of the last step's masses: that velocity, 1 where there was one, and its size
    std::vector<Mass> masses;
    vfsi::Rows rows;
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Track> tracks;
  vfsi::SolidMass mass;

  static void describe(vfsi::Description<Baroclinic>& d) {
    d.stage("baroclinic", "Gives elastic bodies the inertia by which they differ from the fluid.")
        .applies_inertia()
        .knows_channels()
        .arithmetic_only();
    d.choice("inertia", &Baroclinic::inertia, {"solved", "lagged"},
             "With the new velocity, or as published with the last step's acceleration");
    describe_solids(d);
    d.reads("streamfunction", &Baroclinic::streamfunction);
    d.reads("corner_shift", &Baroclinic::corner_shift).for_elastic();
    d.keeps("excess_energy", &Baroclinic::excess_energy, "Kinetic, beyond that of as much fluid, at the last output")
        .for_elastic();
    d.changed_fields({"excess_energy", "coasting", "inertia_wanted", "last_flow"});
  }

  void prepare(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies(VFSI_ELASTIC);
    std::erase_if(bodies, [&](const vfsi::Body& body) { return body->density == simulation.fluid().density; });
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return bodies.empty(); }

  void start(const vfsi::Simulation& simulation) {
    tracks.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) tracks[body.index()].coasting = simulation.create_field(body, "coasting", 4);
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    if (simulation.dt() == 0) return;
    mass.find_clamps(simulation);
    simulation.for_each_body(bodies,
                             [&](const vfsi::Body& body) { add_mass(simulation, terms, solid(simulation, body)); });
    for (const vfsi::Body& body : vfsi::Present(bodies)) terms.add(tracks[body.index()].rows, vfsi::Account::stored);
  }

  void add_mass(const vfsi::Simulation& simulation, const vfsi::Terms& terms, const vfsi::Solid& body) {
    Track& track = tracks[body.body.index()];
    follow_material(simulation, body, track);
    const double previous_dt = simulation.clock().previous_dt;
    track.rows.clear();
    for (int c = 2; c < 4; ++c) track.coasting[c].fill(0);
    for (const auto& [i, j, excess, velocity, gained] : track.masses) {
      for (int axis = 0; axis < 2; ++axis) {
        vfsi::Rows& row = track.rows.corner(axis, i, j);
        if (inertia == Inertia::lagged) {
          row.push(previous_dt > 0 ? -excess * gained[axis] / previous_dt : 0);
        } else {
          row.pull(excess / terms.span(), velocity[axis] + terms.history() * gained[axis]);
        }
        track.coasting[axis](i, j) = velocity[axis];
      }
      track.coasting[2](i, j) = 1;
      track.coasting[3](i, j) = excess;
    }
  }

  /// Finds the masses. What interpolation makes or loses of a dense body's momentum is put right.
  void follow_material(const vfsi::Simulation& simulation, const vfsi::Solid& body, Track& track) const {
    thread_local vfsi::Buffer buffer;
    const vfsi::VectorField last = last_velocity(simulation, body.body);
    const vfsi::ScalarField known = track.coasting[2];
    const vfsi::VectorField change = buffer.vector(known.box());
    simulation.for_each_cell(known.box(), [=, coasting = vfsi::VectorField(track.coasting.raw())](int i, int j) {
      change.set(i, j, known(i, j) * (last(i, j) - coasting(i, j)));
    });

    track.masses.clear();
    Mass total{};
    for_each_mass(simulation, body, [&, shift = corner_shift[body.body]](int i, int j, double excess) {
      const Upstream from(shift, i, j);
      const Mass& added =
          track.masses.emplace_back(Mass{i, j, excess, from.value(last), from.value_where_known(change, known)});
      total = {0, 0, total.excess + excess, total.velocity + excess * added.velocity,
               total.gained + excess * added.gained};
    });

    const auto weighed = [&, was = track.coasting[3]](auto f) {
      return simulation.sum(was.box(), [=](int i, int j) { return was(i, j) * f(i, j); });
    };
    const double before = weighed(known);
    if (before <= 0 || total.excess <= 0) return;
    const Vec2 lost = Vec2{weighed(last.x), weighed(last.y)} / before - total.velocity / total.excess;
    const Vec2 lost_gain = Vec2{weighed(change.x), weighed(change.y)} / before - total.gained / total.excess;
    for (Mass& each : track.masses) {
      each.velocity += lost;
      each.gained += lost_gain;
    }
  }

  /// A light body takes away inertia that the fluid has been given, so it must follow the very same velocity: what it
  /// missed at its edge would be magnified by the ratio of the densities.
  vfsi::VectorField last_velocity(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    if (body->density > simulation.fluid().density) return corner_velocity[body];
    thread_local vfsi::Buffer buffer;
    const vfsi::VectorField flow = buffer.vector(body.window());
    gather_corners(simulation, streamfunction, flow, flow.box());
    return flow;
  }

  /// Calls visit(i, j, excess mass). A light body cannot take away more than the fluid has at a corner.
  template <class Visit>
  void for_each_mass(const vfsi::Simulation& simulation, const vfsi::Solid& body, Visit visit) const {
    const vfsi::ScalarField shares = mass.shares(simulation, body, level_set);
    const double excess = (body.body->density - simulation.fluid().density) * vfsi::square(body.grid.h);
    const vfsi::Box inner = body.grid.box;
    const vfsi::Box box = body.corners();
    for (int j = box.j0; j < box.j1; ++j) {
      for (int i = box.i0; i < box.i1; ++i) {
        if (shares(i, j) <= 0 || !body.contains(i, j)) continue;
        const bool on_side = (!body.grid.periodic(0) && (i < inner.i0 || i == inner.i1 - 1)) ||
                             (!body.grid.periodic(1) && (j < inner.j0 || j == inner.j1 - 1));
        visit(i, j, excess * (excess > 0 ? shares(i, j) : std::min(shares(i, j), on_side ? 0.5 : 1.0)));
      }
    }
  }

  double energy(const vfsi::Simulation& simulation) {
    mass.find_clamps(simulation);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      thread_local vfsi::Buffer buffer;
      const vfsi::Solid material = solid(simulation, body);
      const vfsi::VectorField v = buffer.vector(material.corners());
      gather_corners(simulation, streamfunction, v, v.box());
      double& sum = excess_energy[body][0] = 0;
      for_each_mass(simulation, material,
                    [&](int i, int j, double excess) { sum += 0.5 * excess * dot(v(i, j), v(i, j)); });
    });
    double total = 0;
    for (const vfsi::Body& body : vfsi::Present(bodies)) total += excess_energy[body][0];
    return total;
  }
};

VFSI_PLUGIN(Baroclinic)

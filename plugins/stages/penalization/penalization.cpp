// Makes the fluid within each rigid body move with it:
//
//   dv = k (v_body - v),    omega += curl(dv),
//
// where the mask k is 1 inside. The fluid's load on the body is the reaction to that, plus what it takes to
// accelerate the fluid inside.
//
// Left at that, the pressure would drive a flow of dt grad(p) through the body in every step, which adds a tenth to a
// cylinder's drag. So the acceleration that it took to hold the fluid is kept as `grip`, and `rigid-motion` applies it
// in advance. Then dv only has to supply its change.
#include <optional>
#include <vector>
#include <vfsi/numerics/neighbours.hpp>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/thickness.hpp>
#include <vfsi/stage.hpp>

using vfsi::Vec2;

struct Penalization {
  double width = 0;
  std::optional<double> lambda;

  vfsi::ScalarField streamfunction, vorticity;
  vfsi::VectorField velocity, applied_impulse;
  vfsi::Values<2> penalty, momentum;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::VectorField> grip;
  vfsi::PerBody<vfsi::Values<1>> mixture_density;
  vfsi::PerBody<vfsi::Values<3>> last_velocity;

  struct Hold {
    vfsi::Buffer mask_buffer, change_buffer;
    vfsi::VectorField mask, change;
    Vec2 impulse;
    double squared_change = 0;
    bool free = false;
    std::array<double*, 3> columns{};
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Hold> holds;
  vfsi::NeighbourSearch neighbours;
  int first_passes = 0;
  double first_change = 0;

  static void describe(vfsi::Description<Penalization>& d) {
    d.stage("penalization", "Makes the flow stick to rigid bodies, and measures its load on them.")
        .couples_rigid_bodies()
        .arithmetic_only();
    d.optional("width", &Penalization::width, "Half-width of a mollified edge; 0 is sharp").non_negative();
    d.optional("lambda", &Penalization::lambda, "Rate at which slip is removed; at once by default").positive();
    d.reads("streamfunction", &Penalization::streamfunction);
    d.updates("velocity", &Penalization::velocity);
    d.updates("vorticity", &Penalization::vorticity);
    d.updates("momentum", &Penalization::momentum).if_present();
    d.updates("applied_impulse", &Penalization::applied_impulse).if_present();
    d.reads("level_set", &Penalization::level_set).for_rigid();
    d.reads("mixture_density", &Penalization::mixture_density).if_present().for_rigid();
    d.updates("grip", &Penalization::grip).if_present().for_rigid();
    d.keeps("penalty", &Penalization::penalty, "The mask's width and rate");
    d.keeps("last_velocity", &Penalization::last_velocity, "Of the centroid and the angle, a step ago").for_rigid();
  }

  void prepare(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies(VFSI_RIGID);
    for (const vfsi::Body& body : bodies) body.require_reach(width + simulation.grid().h);
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return bodies.empty(); }

  void start(const vfsi::Simulation& simulation) {
    penalty[0] = width;
    penalty[1] = lambda.value_or(0);
    holds.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      warn_if_thin(simulation, body, level_set[body], 2);
      holds[body.index()].free = body.motion().is_free();
      holds[body.index()].columns = {simulation.add_column(body, "fx"), simulation.add_column(body, "fy"),
                                     simulation.add_column(body, "torque")};
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { lay_mask(simulation, body); });
    share_overlaps(simulation);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { remove_slip(simulation, body); });

    const auto change_of = [&](const vfsi::Body& body) { return holds[body.index()].change; };
    push_fluid(simulation, bodies, 1, change_of, vorticity, applied_impulse, mixture_density);
    scatter(
        simulation, bodies, [&](const vfsi::Body& body) { return body.cells(grid, VFSI_WINDOW_MARGIN - 1); },
        [&](const vfsi::Body& body) {
          return
              [dv = change_of(body), v = velocity](int i, int j, int I, int J) { v.add(I, J, centre_value(dv, i, j)); };
        });

    double squared_change = 0;
    for (const vfsi::Body& body : bodies) {
      const Hold& hold = holds[body.index()];
      squared_change += hold.squared_change;
      for (int axis = 0; momentum && axis < 2; ++axis) momentum[axis] += hold.impulse[axis];
    }
    if (simulation.clock().step == 0) settle(simulation, squared_change);
  }

  /// Lays the mask, and leaves the fluid's velocity in `change`.
  void lay_mask(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    Hold& hold = holds[body.index()];
    const vfsi::Box faces = body.cells(simulation.grid(), VFSI_WINDOW_MARGIN);
    hold.mask = hold.mask_buffer.vector(faces);
    hold.change = hold.change_buffer.vector(faces.grown(2));
    hold.change.fill({});
    fill_mask(simulation, body, level_set[body], vfsi::Penalty::of(penalty), hold.mask);
    gather_faces(simulation, streamfunction, hold.change, faces);
  }

  /// Where bodies overlap, the later one takes only the slip that the earlier one leaves.
  void share_overlaps(const vfsi::Simulation& simulation) {
    for (const vfsi::Neighbours& pair : neighbours.find(simulation.grid(), bodies)) {
      for (int axis = 0; axis < 2; ++axis) {
        const vfsi::ScalarField first = holds[pair.first.index()].mask[axis];
        const vfsi::ScalarField second = holds[pair.second.index()].mask[axis].shifted(pair.di, pair.dj);
        simulation.for_each_cell(intersection(first.box(), second.box()),
                                 [=](int i, int j) { second(i, j) *= 1 - first(i, j); });
      }
    }
  }

  void remove_slip(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    const vfsi::Grid grid = simulation.grid();
    Hold& hold = holds[body.index()];
    const vfsi::Box faces = hold.mask.box();
    const double density = density_in_mixture(simulation, body, mixture_density[body]);
    const double spin = body->rate[2];

    hold.squared_change = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const vfsi::ScalarField dv = hold.change[axis];
      const vfsi::FaceLever lever(grid, axis, body.centroid());
      simulation.for_each_cell(faces, [=, k = hold.mask[axis], speed = body.velocity()[axis]](int i, int j) {
        dv(i, j) = k(i, j) * (speed + spin * lever(i, j) - dv(i, j));
      });
      if (simulation.clock().step == 0) {
        hold.squared_change += simulation.sum(faces, [=](int i, int j) { return vfsi::square(dv(i, j)); });
      }
      repeat_along_endless_axes(grid, body, dv);
    }
    const std::array given = face_integrals(simulation, hold.change, faces, body.centroid());
    hold.impulse = density * Vec2{given[0], given[1]};
    const double dt = simulation.dt();
    const std::array in_advance = dt > 0 ? renew_grip(simulation, body) : std::array<double, 3>{};

    const std::array now{body.velocity().x, body.velocity().y, spin};
    const std::array inertia{body->rest_area, body->rest_area, body->rest_moment};
    for (int n = 0; n < 3; ++n) {
      const double gained = inertia[n] * (now[n] - last_velocity[body][n]);
      *hold.columns[n] = dt > 0 ? density * ((gained - given[n]) / dt - in_advance[n]) : 0;
      last_velocity[body][n] = now[n];
    }
  }

  /// Returns the integrals of the grip that was applied in this step.
  std::array<double, 3> renew_grip(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    const vfsi::VectorField a = grip[body];
    if (!a || width > 0 || lambda) return {};
    const vfsi::Grid grid = simulation.grid();
    const Hold& hold = holds[body.index()];
    const std::array applied = face_integrals(simulation, a, body.cells(grid), body.centroid());

    // A little is forgotten in each step, or noise would gather; and more for a light body, which would else wobble.
    const double lightness = body->density / density_in_mixture(simulation, body, mixture_density[body]);
    const double kept = 0.95 * (hold.free ? std::min(lightness, 1.0) : 1);
    for (int axis = 0; axis < 2; ++axis) {
      const vfsi::ScalarField dv = hold.change[axis];
      simulation.for_each_cell(hold.mask.box(),
                               [=, k = hold.mask[axis], part = a[axis], dt = simulation.dt()](int i, int j) {
                                 part(i, j) = k(i, j) == 1 ? kept * (part(i, j) + dv(i, j) / dt) : 0;
                               });
      repeat_along_endless_axes(grid, body, a[axis]);
    }
    return applied;
  }

  /// Each Poisson solve gives about half of the slip back. In a step that is a small lag, but a sudden start needs
  /// several rounds to become the flow that it should be.
  void settle(const vfsi::Simulation& simulation, double squared_change) {
    constexpr int most_passes = 60;
    constexpr double tolerance = 1e-3;
    if (first_passes++ == 0) first_change = squared_change;
    if (first_passes < most_passes && squared_change > vfsi::square(tolerance) * first_change) {
      simulation.repeat_start();
    }
  }
};

VFSI_PLUGIN(Penalization)

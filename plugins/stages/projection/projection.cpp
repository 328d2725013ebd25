// The new velocity U' of each free rigid body. The fluid that fills it has moved on by itself, to v, and `penalization`
// is about to take the share k of its slip away. What the fluid loses, the body's excess mass gains:
//
//   (rho_s - rho_f) V (U' - U) = rho_f sum k (v - U') h^2 + dt F,
//
// and likewise for the rotation. F is the load and the pull of any spring.
//
// The method "average" puts the body's density into the flow's instead, where `baroclinic` deals with it. No excess
// is left, and U' is the mean of v over the body.
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/stage.hpp>
#include <vfsi/tensor.hpp>

using Eigen::Matrix3d;
using Eigen::Vector3d;
using vfsi::Vec2;

struct Projection {
  enum class Method { momentum, average } method = Method::momentum;

  vfsi::ScalarField streamfunction;
  vfsi::Values<2> penalty;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::Values<3>> impulse, last_change;
  vfsi::PerBody<vfsi::Values<1>> mixture_density;
  std::vector<vfsi::Body> bodies;

  static void describe(vfsi::Description<Projection>& d) {
    d.stage("projection", "Finds the velocities of free rigid bodies.").arithmetic_only();
    d.choice("method", &Projection::method, {"momentum", "average"},
             "The balance of momentum, or the published mean over the body, which needs `baroclinic`");
    d.reads("streamfunction", &Projection::streamfunction);
    d.reads("penalty", &Projection::penalty);
    d.reads("level_set", &Projection::level_set).for_rigid();
    d.reads("impulse", &Projection::impulse).if_present().for_rigid();
    d.keeps("last_change", &Projection::last_change, "Of the body's rates, in the last step").for_rigid();
    d.keeps("mixture_density", &Projection::mixture_density, "What the body counts for in `density`").for_rigid();
  }

  void prepare(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies(VFSI_RIGID);
    std::erase_if(bodies, [](const vfsi::Body& body) { return !body.motion().is_free(); });
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return bodies.empty(); }

  void start(const vfsi::Simulation& simulation) const {
    for (const vfsi::Body& body : simulation.bodies(VFSI_RIGID)) {
      const bool blended = method == Method::average && body.motion().is_free();
      mixture_density[body][0] = blended ? body->density : surrounding_density(simulation, body);
    }
  }

  void step(const vfsi::Simulation& simulation) const {
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { project(simulation, body); });
  }

  /// An equation for the rates of x, y and the angle about the pivot: mass * rates = momentum.
  struct Balance {
    Matrix3d mass = Matrix3d::Zero();
    Vector3d momentum = Vector3d::Zero();
  };

  void project(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    const vfsi_clock& clock = simulation.clock();
    const Vector3d rates(body->rate);
    const Vec2 arm = body.centroid() - body.pose().pivot;
    Balance balance = fluid_within(simulation, body);

    const double excess = body->density - mixture_density[body][0];
    const Matrix3d inertia = excess * inertia_per_density(body, arm);
    if (excess >= 0) {
      balance.mass += inertia;
      balance.momentum += inertia * rates;
    } else {
      // A negative excess in the matrix is unstable, since the added mass answers a step late. So it lags as well.
      const double stretch = clock.step == 0 ? 1 : (clock.step == 1 ? 0 : clock.dt / clock.previous_dt);
      balance.momentum -= stretch * inertia * Vector3d(&last_change[body][0]);
    }
    balance.momentum += clock.dt * excess * body->rest_area * vfsi::square(rates[2]) * Vector3d(arm.x, arm.y, 0);
    if (const vfsi::Values<3> given = impulse[body]) {
      balance.momentum += Vector3d(given[0], given[1], given[2] + cross(arm, {given[0], given[1]}));
    }

    const vfsi::Guides guides = body.motion().guide(clock.time, clock.dt);
    const vfsi::Launch launch = clock.step == 0 ? body.motion().launch() : vfsi::Launch{};
    for (int n = 0; n < 3; ++n) {
      balance.momentum[n] += clock.dt * (guides[n].force - guides[n].stiffness * body->displacement[n]);
      balance.mass(n, n) += clock.dt * guides[n].damping;
      if (guides[n].held == 0 && launch.has_rate[n] == 0) continue;
      balance.mass.row(n) = Vector3d::Unit(n);
      balance.momentum[n] = rates[n];
    }

    const Vector3d next = balance.mass.inverse() * balance.momentum;
    if (!next.allFinite()) {
      throw vfsi::Error("the velocity of body '" + body.name() +
                        "' is not finite; refine the grid, or shorten the step");
    }
    for (int n = 0; n < 3; ++n) {
      last_change[body][n] = next[n] - rates[n];
      if (guides[n].held == 0) body->rate[n] = next[n];
    }
    body.follow_pose();
  }

  static Matrix3d inertia_per_density(const vfsi::Body& body, Vec2 arm) {
    const double area = body->rest_area;
    return Matrix3d{{area, 0, -area * arm.y},
                    {0, area, area * arm.x},
                    {-area * arm.y, area * arm.x, body->rest_moment + area * dot(arm, arm)}};
  }

  /// The mass and momentum of the fluid that the mask takes hold of.
  Balance fluid_within(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    thread_local vfsi::Buffer mask_buffer;
    thread_local vfsi::Buffer velocity_buffer;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::Box faces = body.cells(grid, VFSI_WINDOW_MARGIN);
    const vfsi::VectorField mask = mask_buffer.vector(faces);
    const vfsi::VectorField velocity = velocity_buffer.vector(faces);
    vfsi::Penalty settings = vfsi::Penalty::of(penalty);
    if (method == Method::average) settings.lambda = 0;
    fill_mask(simulation, body, level_set[body], settings, mask);
    gather_faces(simulation, streamfunction, velocity, faces);

    Balance fluid;
    const double cell_mass = mixture_density[body][0] * grid.h * grid.h;
    for (int axis = 0; axis < 2; ++axis) {
      const vfsi::ScalarField k = mask[axis];
      const vfsi::ScalarField v = velocity[axis];
      const vfsi::FaceLever lever(grid, axis, body.pose().pivot);
      const auto total = [&](auto term) { return cell_mass * simulation.sum(faces, term); };
      fluid.mass(axis, axis) = total(k);
      fluid.mass(axis, 2) = fluid.mass(2, axis) = total([=](int i, int j) { return k(i, j) * lever(i, j); });
      fluid.mass(2, 2) += total([=](int i, int j) { return k(i, j) * vfsi::square(lever(i, j)); });
      fluid.momentum[axis] = total([=](int i, int j) { return k(i, j) * v(i, j); });
      fluid.momentum[2] += total([=](int i, int j) { return k(i, j) * v(i, j) * lever(i, j); });
    }
    return fluid;
  }
};

VFSI_PLUGIN(Projection)

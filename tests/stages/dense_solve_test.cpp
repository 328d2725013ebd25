// The solve against the least of its functional, which is written out here face by face and found by a dense
// factorisation.
#include <Eigen/Dense>
#include <vfsi/numerics/faces.hpp>
#include <vfsi/stage.hpp>

#include "scene.hpp"

namespace {

constexpr int nx = 24;
constexpr int ny = 20;
constexpr double h = 1.0 / nx;
constexpr double dt = 0.1;
constexpr double density = 2;
constexpr double viscosity = 0.3;
constexpr double lid_speed = 0.7;
constexpr vfsi::Box block{5, 8, 10, 12};  // the cells that a free body holds
constexpr vfsi::Box heavy{14, 3, 28, 9};  // corners with a mass, which reach across the seam

double weight_at(int i, int j) { return 0.2 * density * h * h / dt * (1 + std::sin(i + 2.0 * j)); }
Vec2 target_at(int i, int j) { return {std::cos(0.3 * i), 0.05 * j}; }

/// One of each kind of term.
struct Sampler {
  bool viscous = true, linked = false;
  vfsi::Rows rows, spare;
  std::vector<vfsi_entry> faces;
  vfsi::Buffer weights, targets;

  static void describe(vfsi::Description<Sampler>& d) {
    d.stage("sampler", "Adds terms.");
    d.optional("viscous", &Sampler::viscous, "With a viscosity, and no-slip walls");
    d.optional("linked", &Sampler::linked, "With a constraint on the body's rates alone");
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    const vfsi::Body body = simulation.body(0);
    rows.clear();
    faces.clear();
    for (int i = 0; viscous && i < nx; ++i) {
      rows.face(0, i, -1).constrain(0);
      rows.face(0, i, ny - 1).constrain(lid_speed);
    }
    rows.face(0, 17, 14).face(1, 2, 15, -2).pull(40, 0.5, 0.1);
    rows.corner(1, 20, 16).constrain(-0.2);
    rows.face(1, 12, 2).push(0.3);
    rows.rate(body, 0).pull(0.5, 1);
    if (linked) rows.rate(body, 1).rate(body, 2, 0.1).constrain(0.25);
    terms.add(rows, vfsi::Account::supplied);
    if (viscous) terms.add_viscosity(viscosity);

    for_cells(simulation.grid(), block, [&](int i, int j, Vec2 /*x*/) {
      if (j + 1 < block.j1) faces.push_back({VFSI_FACE_X, i, j, 1});
      if (i + 1 < block.i1) faces.push_back({VFSI_FACE_Y, i, j, 1});
    });
    terms.hold(body, faces);
    for (int c = 0; c < 3; ++c) terms.release(body, c);

    const vfsi::ScalarField weight = weights.scalar(heavy);
    const vfsi::VectorField target = targets.vector(heavy);
    for_cells(simulation.grid(), heavy, [&](int i, int j, Vec2 /*x*/) {
      weight(i, j) = weight_at(i, j);
      target.set(i, j, target_at(i, j));
    });
    terms.add_masses(weight, target, spare);
  }
};

/// The unknowns are psi in each cell, the uniform flow along x, and the body's rates. Constraints have multipliers.
class Dense {
 public:
  using Row = Eigen::VectorXd;
  static constexpr int uniform = nx * ny;
  static constexpr int size = uniform + 4;

  static Row unit(int n) { return Row::Unit(size, n); }
  static Row rate(int c) { return unit(uniform + 1 + c); }
  static Row psi(int i, int j) {
    return (j < 0 || j >= ny ? -1 : 1) * unit(std::clamp(j, 0, ny - 1) * nx + (i + nx) % nx);
  }
  static Row face(int axis, int i, int j) {
    return axis == 0 ? Row((psi(i, j + 1) - psi(i, j)) / h + unit(uniform)) : Row((psi(i, j) - psi(i + 1, j)) / h);
  }
  static Row corner(int axis, int i, int j) { return 0.5 * (face(axis, i, j) + face(axis, i + 1 - axis, j + axis)); }
  static Row vorticity(int i, int j) {
    return (4 * psi(i, j) - psi(i + 1, j) - psi(i - 1, j) - psi(i, j + 1) - psi(i, j - 1)) / (h * h);
  }

  void pull(const Row& row, double weight, double target, double force = 0) {
    for (int n = 0; n < size; ++n) {
      if (row[n] != 0) matrix_.col(n) += weight * row[n] * row;
    }
    load_ += (weight * target + force) * row;
  }
  void constrain(const Row& row, double target) { constraints_.emplace_back(row, target); }

  Row solve() const {
    const int all = size + static_cast<int>(constraints_.size());
    Eigen::MatrixXd system = Eigen::MatrixXd::Zero(all, all);
    Row right(all);
    for (int n = 0; n < size; ++n) {
      for (int m = 0; m < size; ++m) system(n, m) = matrix_(n, m);
      right[n] = load_[n];
    }
    for (int k = size; const auto& [row, target] : constraints_) {
      for (int n = 0; n < size; ++n) system(k, n) = system(n, k) = row[n];
      system(k, k) = -1e-11;  // held faces repeat each other
      right[k++] = target;
    }
    return Row(system.partialPivLu().solve(right)).head(size);
  }

 private:
  Eigen::MatrixXd matrix_ = Eigen::MatrixXd::Zero(size, size);
  Row load_ = Row::Zero(size);
  std::vector<std::pair<Row, double>> constraints_;
};

Dense::Row least_of_functional(const vfsi::Grid& grid, Vec2 pivot, bool viscous, bool linked) {
  Dense dense;
  const double mass = density * h * h / dt;
  for_cells(grid, grid.box, [&](int i, int j, Vec2 /*x*/) {
    dense.pull(Dense::face(0, i, j), j == ny - 1 ? mass / 2 : mass, 0);
    dense.pull(Dense::face(1, i, j), mass, 0);
    if (j == 0) dense.pull(Dense::face(0, i, -1), mass / 2, 0);
    dense.pull(Dense::vorticity(i, j), viscous ? viscosity * h * h : 0, 0);
    if (viscous && j == 0) dense.constrain(Dense::face(0, i, -1), 0);
    if (viscous && j == ny - 1) dense.constrain(Dense::face(0, i, j), lid_speed);
  });
  dense.pull(Dense::face(0, 17, 14) - 2 * Dense::face(1, 2, 15), 40, 0.5, 0.1);
  dense.constrain(Dense::corner(1, 20, 16), -0.2);
  dense.pull(Dense::face(1, 12, 2), 0, 0, 0.3);
  dense.pull(Dense::rate(0), 0.5, 1);
  if (linked) dense.constrain(Dense::rate(1) + 0.1 * Dense::rate(2), 0.25);
  for_cells(grid, block, [&](int i, int j, Vec2 /*x*/) {
    for (int axis = 0; axis < 2; ++axis) {
      const double lever = perpendicular(face_position(grid, axis, i, j) - pivot)[axis];
      if (block.contains(i + axis, j + 1 - axis))
        dense.constrain(Dense::face(axis, i, j) - Dense::rate(axis) - lever * Dense::rate(2), 0);
    }
  });
  for_cells(grid, heavy, [&](int i, int j, Vec2 /*x*/) {
    for (int axis = 0; axis < 2; ++axis) dense.pull(Dense::corner(axis, i, j), weight_at(i, j), target_at(i, j)[axis]);
  });
  return dense.solve();
}

void compare(const std::string& solver, bool viscous, bool linked) {
  const auto word = [](bool flag) { return std::string(flag ? "'true'" : "'false'"); };
  Harness run(
      "<simulation format='2'><domain size='1, 20 / 24' cells='24, 20' x='periodic' y='wall'/>"
      "<fluid density='2'/>" +
          rigid("block", circle("0.3, 0.4", "0.1")) + "<pipeline><stage type='sampler' viscous=" + word(viscous) +
          " linked=" + word(linked) + "/><stage type='poisson' tolerance='1e-7'><fast-solver type='" + solver +
          "'/></stage><record/></pipeline></simulation>",
      {.types = {vfsi::testing::type_of<Sampler>()}});
  run.set_time(0, dt);
  run.run("poisson");
  const vfsi::Grid grid = run.simulation().grid();
  const vfsi::Body body = run.simulation().body(0);
  const Dense::Row exact = least_of_functional(grid, body.pose().pivot, viscous, linked);
  const auto error = [&, psi = run.scalar("streamfunction")](int i, int j, Vec2 /*x*/) {
    return norm(face_velocity(psi, i, j, h) - Vec2{Dense::face(0, i, j).dot(exact), Dense::face(1, i, j).dot(exact)});
  };
  // A constraint is a weight, 10^5 times the strongest.
  EXPECT_LT(worst(grid, grid.box, error), 2e-5) << solver << ", viscous " << viscous;
  for (int c = 0; c < 3; ++c) EXPECT_NEAR(body->rate[c], Dense::rate(c).dot(exact), 1e-4) << solver;
  EXPECT_GT(std::abs(body->rate[0]), 0.05);
}

TEST(Solve, FindsTheLeastOfItsFunctionalWithEitherFastSolver) {
  for (const char* solver : {"fft", "plain"}) {
    for (const bool viscous : {true, false}) compare(solver, viscous, false);
  }
}

TEST(Solve, KeepsAConstraintThatNamesNoCell) { compare("fft", true, true); }

}  // namespace

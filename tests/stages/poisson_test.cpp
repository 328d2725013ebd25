#include <vfsi/numerics/stencils.hpp>

#include "scene.hpp"

namespace {

const std::vector<std::string> kinds{"periodic", "unbounded", "slip-wall", "slip-wall, unbounded",
                                     "unbounded, slip-wall"};

/// A shifted domain that is not square.
std::string box(int nx, int ny, double h, const std::string& x, const std::string& y, const std::string& fluid = "") {
  std::ostringstream xml;
  xml.precision(17);
  xml << "<simulation format='1' name='test'><domain origin='-0.25, 2' size='" << nx * h << ", " << ny * h
      << "' cells='" << nx << ", " << ny << "' x='" << x << "' y='" << y << "'/><fluid density='1' viscosity='0' "
      << fluid << "/><pipeline><stage type='poisson'/></pipeline></simulation>";
  return xml.str();
}

/// Where the images of a vortex lie along one axis, and their signs.
std::vector<std::pair<double, double>> images(const std::string& kind, double at, double low, double high) {
  std::vector<std::pair<double, double>> found;
  const int repeats = kind == "periodic" || kind == "slip-wall" ? 12 : 0;
  const double period = (high - low) * (kind == "periodic" ? 1 : 2);
  for (int n = -repeats; n <= repeats; ++n) {
    found.emplace_back(at + n * period, 1);
    if (kind.starts_with("slip-wall")) found.emplace_back(2 * low - at + n * period, -1);
    if (kind == "unbounded, slip-wall") found.emplace_back(2 * high - at, -1);
  }
  return found;
}

/// The velocity of Lamb and Oseen's vortex of unit circulation.
Vec2 gaussian_vortex(Vec2 offset, double core) {
  const double squared = dot(offset, offset);
  return -std::expm1(-squared / square(core)) / (2 * pi * squared) * perpendicular(offset);
}

TEST(Poisson, SatisfiesTheFivePointEquationOnAllSidesAndPrimeCounts) {
  for (const std::string& x : kinds) {
    for (const std::string& y : kinds) {
      Harness run(box(37, 23, 0.01, x, y));
      const vfsi::Grid grid = run.simulation().grid();
      const vfsi::ScalarField omega = run.scalar("vorticity");
      for_cells(grid, grid.box, [&](int i, int j, Vec2 /*x*/) { omega(i, j) = std::sin(i * i + 3.0 * j * j + i * j); });
      const double net = integral(grid, [&](int i, int j, Vec2 /*x*/) { return omega(i, j); }) / (0.37 * 0.23);
      const double mean = x == "periodic" && y == "periodic" ? net : 0;
      run.run("poisson");
      const vfsi::ScalarField psi = run.scalar("streamfunction");
      const auto residual = [&](int i, int j, Vec2 /*x*/) { return laplacian(psi, i, j, grid.h) + omega(i, j) - mean; };
      EXPECT_LT(worst(grid, grid.box, residual), 1e-10) << x << " by " << y;
    }
  }
}

TEST(Poisson, GivesTheFlowOfVorticesAndTheirImagesToSecondOrder) {
  // Strengths 1, -2, 1 in a line, so that far images add almost nothing.
  constexpr double core = 0.07;
  const std::vector<std::pair<Vec2, double>> vortices{{{0.13, 2.33}, 1}, {{0.21, 2.38}, -2}, {{0.29, 2.43}, 1}};
  for (const std::string& x : kinds) {
    for (const std::string& y : kinds) {
      const auto error = [&](int n) {
        Harness run(box(n, 3 * n / 4, 1.0 / n, x, y));
        const vfsi::Grid grid = run.simulation().grid();
        std::vector<std::pair<Vec2, double>> all;
        for (const auto& [centre, strength] : vortices) {
          for (const auto& [a, sign_a] : images(x, centre.x, -0.25, 0.75)) {
            for (const auto& [b, sign_b] : images(y, centre.y, 2, 2.75))
              all.push_back({{a, b}, strength * sign_a * sign_b});
          }
        }
        const vfsi::ScalarField omega = run.scalar("vorticity");
        for_cells(grid, grid.box, [&](int i, int j, Vec2 point) {
          for (const auto& [centre, strength] : vortices) {
            omega(i, j) += strength / (pi * core * core) * std::exp(-square(norm(point - centre) / core));
          }
        });
        run.run("poisson");
        const vfsi::VectorField velocity = run.vector("velocity");
        const auto miss = [&](int i, int j, Vec2 point) {
          Vec2 exact;
          for (const auto& [centre, strength] : all) exact += strength * gaussian_vortex(point - centre, core);
          return norm(velocity(i, j) - exact);
        };
        // A row through the vortices, and one along an edge.
        return std::max(worst(grid, {0, 3 * n / 8, n, 3 * n / 8 + 1}, miss), worst(grid, {0, 0, n, 1}, miss));
      };
      EXPECT_GT(order(48, error), 1.85) << x << " by " << y;
    }
  }
}

TEST(Poisson, AVortexDoesNotFeelUnboundedSides) {
  const auto velocity_near = [](int nx, int ny) {
    Harness run(box(nx, ny, 0.01, "unbounded", "unbounded"));
    run.scalar("vorticity")(0, 3) = 1e4;
    run.run("poisson");
    return run.vector("velocity")(19, 0);
  };
  EXPECT_LT(norm(velocity_near(20, 9) - velocity_near(90, 131)), 1e-6);
  EXPECT_LT(norm(velocity_near(20, 9) - gaussian_vortex({0.19, -0.03}, 1e-3)), 2e-3);
}

TEST(Poisson, ASheetInAPeriodicStripDrivesOppositeStreams) {
  Harness run(
      box(8, 40, 0.025, "periodic", "unbounded", "vorticity='abs(y - 2.5) &lt; 0.1 ? 10 : 0' free-stream='3, 0.5'"));
  run.run("poisson");
  EXPECT_LT(norm(run.vector("velocity")(2, 0) - Vec2{4, 0.5}), 1e-12);
  EXPECT_LT(norm(run.vector("velocity")(2, 39) - Vec2{2, 0.5}), 1e-12);
}

TEST(Poisson, AUniformForceAcceleratesAPeriodicBox) {
  Harness run(scene(16, "periodic", "<fluid density='2' viscosity='0' free-stream='1, 0'/><time end='1' step='0.125'/>",
                    stages("poisson |") + "<stage type='forcing' force='0, 3'/>" + stages("body-force remeshing")));
  run.run_until(1);
  EXPECT_LT(norm(run.vector("velocity")(5, 7) - Vec2{1, 1.5}), 1e-12);
}

}  // namespace

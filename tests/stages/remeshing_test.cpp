#include <vfsi/numerics/interpolation.hpp>

#include "scene.hpp"

namespace {

Harness blob(int n, const std::string& sides, const std::string& centre_x = "0.4") {
  return Harness(scene(
      n, sides, "<fluid density='1' viscosity='0' vorticity='exp(-((x - " + centre_x + ")^2 + (y - 0.5)^2) / 0.004)'/>",
      "<stage type='remeshing' velocity='start'/>"));
}

double moment(Harness& run, int a, int b, Vec2 about) {
  const vfsi::ScalarField omega = run.scalar("vorticity");
  return integral(run.simulation().grid(), [&](int i, int j, Vec2 x) {
    return omega(i, j) * std::pow(x.x - about.x, a) * std::pow(x.y - about.y, b);
  });
}

TEST(Remeshing, ConservesThreeMomentsAtAnyCflNumber) {
  for (const double cfl : {0.3, 1.0, 7.6}) {
    Harness before = blob(64, "unbounded");
    Harness after = blob(64, "unbounded");
    const Vec2 shift = cfl / 64 * Vec2{1, -0.37};
    set_velocity(after, [&](Vec2 /*x*/) { return shift; });
    after.set_time(0, 1);
    after.run("remeshing");
    for (int a = 0; a <= 2; ++a) {
      for (int b = 0; b <= 2; ++b) EXPECT_NEAR(moment(after, a, b, shift), moment(before, a, b, {}), 1e-11) << cfl;
    }
  }
}

TEST(Remeshing, MatchesThePlainAlgorithmInAWildFlowAcrossSeams) {
  constexpr int n = 141;
  for (const double dt : {0.004, 0.01, 0.06, 0.4}) {
    Harness run(scene(n, "periodic", "<fluid density='1' viscosity='0' vorticity='2 + sin(40 * x * y)'/>",
                      "<stage type='remeshing' velocity='start'/>"),
                {.threads = 2});
    const vfsi::Grid grid = run.simulation().grid();
    set_velocity(run, [](Vec2 x) { return Vec2{std::sin(2 * pi * (x.y + x.x)) - 0.3, std::cos(4 * pi * x.x)}; });
    const vfsi::VectorField v = run.vector("velocity");
    const vfsi::ScalarField omega = run.scalar("vorticity");
    const auto shift = [&](Vec2 x) { return dt * Vec2{sample(v.x, grid, x), sample(v.y, grid, x)}; };

    std::vector<double> plain(static_cast<std::size_t>(n) * n);
    for_cells(grid, grid.box, [&](int i, int j, Vec2 x) {
      const Vec2 k1 = shift(x);
      // Within a cell, the velocity is its Taylor series from centred differences.
      const auto at = [&](Vec2 offset) {
        if (std::max(std::abs(k1.x), std::abs(k1.y)) >= grid.h) return shift(x + offset);
        const Vec2 d = offset / grid.h;
        const Vec2 along = 0.5 * d.x * ((1 + d.x) * v(i + 1, j) - (1 - d.x) * v(i - 1, j) - 2 * d.x * v(i, j));
        const Vec2 across = 0.5 * d.y * ((1 + d.y) * v(i, j + 1) - (1 - d.y) * v(i, j - 1) - 2 * d.y * v(i, j));
        const Vec2 twist = v(i + 1, j + 1) + v(i - 1, j - 1) - v(i + 1, j - 1) - v(i - 1, j + 1);
        return dt * (v(i, j) + along + across + 0.25 * d.x * d.y * twist);
      };
      const Vec2 k3 = at(2.0 / 3 * at(k1 / 3));
      const Vec2 to = grid.index_of(x + 0.25 * k1 + 0.75 * k3);
      const vfsi::Box near = vfsi::Box{}.grown(3).shifted(static_cast<int>(to.x), static_cast<int>(to.y));
      for_cells(grid, near, [&](int I, int J, Vec2 /*x*/) {
        plain[grid.inside(1, J) * n + grid.inside(0, I)] +=
            omega(i, j) * vfsi::m4_prime(I - to.x) * vfsi::m4_prime(J - to.y);
      });
    });
    run.set_time(0, dt);
    run.run("remeshing");
    EXPECT_LT(worst(grid, grid.box, [&](int i, int j, Vec2 /*x*/) { return omega(i, j) - plain[j * n + i]; }), 1e-11)
        << dt;
  }
}

TEST(Remeshing, GivesTheSameBitsInAnyStripsOnAnySidesAndSpeeds) {
  for (const std::string sides : {"periodic", "wall", "unbounded"}) {
    for (const double dt : {0.001, 0.01, 0.2}) {
      const auto moved = [&](int threads) {
        Harness run(
            scene(300, sides, "<fluid density='1' viscosity='0' vorticity='x &lt; 0.7 ? 2 + sin(40 * x * y) : 0'/>",
                  stages("remeshing")),
            {.threads = threads});
        for (const double turn : {1.0, -0.3}) {
          set_velocity(run, [=](Vec2 x) {
            return turn * Vec2{std::sin(2 * pi * (x.y + x.x)) - 0.3, std::cos(4 * pi * x.x)};
          });
          run.set_time(0, dt);
          run.run("remeshing");
        }
        return run;
      };
      const Harness one = moved(1);
      const Harness five = moved(5);
      const vfsi::ScalarField a = one.scalar("vorticity");
      const vfsi::ScalarField b = five.scalar("vorticity");
      EXPECT_EQ(worst(one.simulation().grid(), a.box(), [&](int i, int j, Vec2 /*x*/) { return a(i, j) - b(i, j); }), 0)
          << sides << dt;
    }
  }
}

TEST(Remeshing, TurnsABlobWithThirdOrderErrorInTime) {
  const auto error = [](int steps) {
    Harness run = blob(64, "unbounded");
    set_velocity(run, [](Vec2 x) { return perpendicular(x - Vec2{0.5, 0.5}); });
    run.set_time(0, pi / steps);
    for (int step = 0; step < steps; ++step) run.run("remeshing");
    return norm(Vec2{moment(run, 1, 0, {0.6, 0.5}), moment(run, 0, 1, {0.6, 0.5})});
  };
  EXPECT_NEAR(order(8, error), 3, 0.1);
}

TEST(Remeshing, LimitsTheStepByVorticityAndNotBySpeed) {
  Harness run(scene(16, "periodic",
                    "<fluid density='1' viscosity='0' vorticity='x &lt; 0.5 ? 4 : -4'/><time end='1' lcfl='0.2'/>",
                    stages("remeshing")));
  set_velocity(run, [](Vec2 /*x*/) { return Vec2{1000, 0}; });
  EXPECT_DOUBLE_EQ(run.limit().dt, 0.05);
}

TEST(Outflow, FadesWhatCrossesItByItsStrength) {
  Harness run(scene(128, "periodic",
                    "<fluid density='1' viscosity='0' vorticity='exp(-((x - 0.4)^2 + (y - 0.5)^2) / 0.001)'/>",
                    "<stage type='outflow' width='0.4' strength='2'/>" + stages("remeshing")));
  set_velocity(run, [](Vec2 /*x*/) { return Vec2{1, 0}; });
  const double before = moment(run, 0, 0, {});
  run.set_time(0, 1.0 / 128);
  for (int step = 0; step < 100; ++step) {
    run.run("outflow");
    run.run("remeshing");
  }
  EXPECT_NEAR(std::log(before / moment(run, 0, 0, {})), 2, 0.1);
}

TEST(Average, OfASquaredSineOverWholePeriodsIsAHalf) {
  Harness run(scene(8, "periodic",
                    "<fluid density='1' viscosity='0' free-stream='sin(2 * pi * t)^2, 0'/><time end='4' step='0.05'/>",
                    stages("poisson |") + "<stage type='average' field='velocity' from='0.33' to='2.33'/>"));
  run.run_until(3);
  EXPECT_NEAR(run.vector("velocity_mean")(3, 3).x, 0.5, 1e-12);
}

}  // namespace

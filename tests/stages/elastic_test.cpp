#include <random>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/solid.hpp>
#include <vfsi/numerics/stencils.hpp>

#include "../../plugins/stages/inverse-map/weno.hpp"
#include "scene.hpp"

namespace {

const std::string still = "<fluid density='1' viscosity='0'/>";
const std::string everywhere = "<shape type='everywhere'/>";

vfsi::Field of_body(Harness& run, const char* field, int body = 0) {
  return run.simulation().field(run.simulation().body(body), field);
}

template <class Flow>
void carry(Harness& run, Flow flow, double time, int steps) {
  set_velocity(run, flow);
  run.set_time(0, time / steps);
  for (int step = 0; step < steps; ++step) run.run("inverse-map");
}

/// The same by a stream function, which is what counts where there is one.
template <class Stream>
void carry_along(Harness& run, Stream stream, double time, int steps) {
  const vfsi::Grid grid = run.simulation().grid();
  for_cells(grid, grid.box.grown(4),
            [&, psi = run.scalar("streamfunction")](int i, int j, Vec2 x) { psi(i, j) = stream(x); });
  carry(
      run, [](Vec2 /*x*/) { return Vec2{}; }, time, steps);
}

TEST(InverseMap, CarriesADiscRoundAPeriodicBoxUnchanged) {
  Harness run(scene(48, "periodic", still + soft("disc", circle("0.9, 0.1", "0.2")), stages("inverse-map")));
  carry(
      run,
      [](Vec2 /*x*/) {
        return Vec2{1.3, -0.7};
      },
      1, 130);
  const vfsi::Body body = run.simulation().body(0);
  EXPECT_LT(norm(body.centroid() - Vec2{2.2, -0.6}), 1e-4);
  EXPECT_NEAR(body->area, pi * 0.04, 3e-4);
  EXPECT_LT(run.column("disc.det_error"), 1e-4);
  EXPECT_LT(body.window().nx(), 44);
}

TEST(InverseMap, KeepsTheVelocityOfABodyCurrentWithNoOutput) {
  Harness run(scene(32, "periodic",
                    "<fluid density='1' viscosity='0' free-stream='t, 0'/><time end='1' step='0.01'/>" +
                        soft("disc", circle("0.5, 0.5", "0.2")),
                    stages("poisson | inverse-map stress remeshing")));
  run.step(11);
  EXPECT_NEAR(run.simulation().body(0).velocity().x, 0.1, 1e-9);
}

TEST(InverseMap, ShearsADiscIntoTheExactEllipse) {
  Harness run(scene(64, "unbounded", still + soft("disc", circle("0.5, 0.5", "0.2")), stages("inverse-map")));
  carry(
      run,
      [](Vec2 x) {
        return Vec2{x.y - 0.5, 0};
      },
      1, 40);
  const vfsi::VectorField xi(of_body(run, "inverse_map").raw());
  const vfsi::ScalarField phi = of_body(run, "level_set")[0];
  const auto miss = [&](int i, int j, Vec2 x) {
    const Vec2 start{x.x - (x.y - 0.5), x.y};
    if (std::abs(phi(i, j)) > 1e-3) {
      EXPECT_EQ(phi(i, j) < 0, norm(start - Vec2{0.5, 0.5}) < 0.2);
    }
    return phi(i, j) < 0 ? norm(xi(i, j) - start) : 0;
  };
  EXPECT_LT(worst(run.simulation().grid(), xi.box(), miss), 1e-5);
}

TEST(InverseMap, AdvectsASmoothMapToHighOrder) {
  // A wave of shear crosses a solid that fills the box: xi = (x - t, y - a (cos 2 pi (x - t) - cos 2 pi x) / 2 pi),
  // where a is the amplitude that the mean at a corner makes of 0.5.
  const auto error = [](int n) {
    Harness run(scene(n, "periodic", still + soft("solid", everywhere), stages("inverse-map")));
    carry(
        run,
        [](Vec2 x) {
          return Vec2{1, 0.5 * std::sin(2 * pi * x.x)};
        },
        0.25, 4 * n);
    const vfsi::VectorField xi(of_body(run, "corner_map").raw());
    return worst(vfsi::corner_grid(run.simulation().grid()), run.simulation().grid().box, [&](int i, int j, Vec2 x) {
      const double filtered = 0.5 * std::cos(pi / n);
      const double rise = filtered * (std::cos(2 * pi * (x.x - 0.25)) - std::cos(2 * pi * x.x)) / (2 * pi);
      return norm(xi(i, j) - Vec2{x.x - 0.25, x.y - rise});
    });
  };
  EXPECT_GT(order(24, error), 4.5);
}

TEST(InverseMap, MarchesTheDistanceFarBetterThanFirstOrder) {
  const auto error = [](int n) {
    Harness run(scene(n, "unbounded",
                      still + soft("disc", circle("0.51, 0.48", "0.2")) + soft("far", circle("0.1, 0.1", "0.05")),
                      stages("inverse-map") + "<stage type='contact' width='0.06'/>"));
    const vfsi::ScalarField phi = of_body(run, "level_set")[0];
    double total = 0;
    for_cells(run.simulation().grid(), phi.box(), [&](int i, int j, Vec2 x) {
      // A cell has the mean of its corners' distances.
      const double radius = norm(x - Vec2{0.51, 0.48});
      const double exact = radius - 0.2 + 1 / (8 * radius * n * n);
      if (exact < -0.05 || exact > 0.11) return;
      EXPECT_NEAR(phi(i, j), exact, 0.02 / n);
      total += std::abs(phi(i, j) - exact) / (n * n);
    });
    return total;
  };
  // First-order marching would be off by about a tenth of a cell. The band has an area of 0.23.
  for (const int n : {48, 192}) EXPECT_LT(error(n) / 0.23, 0.004 / n);
}

TEST(InverseMap, MarchesATallWindowInPartsAsItDoesAFlatOneWhole) {
  const auto ellipse = [](const std::string& center, const std::string& radii, const std::string& angle) {
    return Harness(scene(512, "unbounded",
                         still + soft("rod", "<shape type='ellipse' center='" + center + "' radii='" + radii +
                                                 "' angle='" + angle + "'/>"),
                         stages("inverse-map contact")),
                   {.threads = 2});
  };
  Harness tall = ellipse("0.501, 0.4993", "0.07, 0.4", "0.2");
  Harness flat = ellipse("0.4993, 0.501", "0.4, 0.07", "-0.2");
  const vfsi::ScalarField phi = of_body(tall, "level_set")[0];
  const vfsi::ScalarField mirrored = of_body(flat, "level_set")[0];
  ASSERT_GT(phi.box().ny(), 400);
  ASSERT_LT(mirrored.box().ny(), 200);
  EXPECT_LT(
      worst(tall.simulation().grid(), phi.box(), [&](int i, int j, Vec2 /*x*/) { return phi(i, j) - mirrored(j, i); }),
      1e-12);
}

TEST(InverseMap, TakesTheTextbookWenoSlope) {
  std::mt19937 random(5);
  for (const double noise : {1e-5, 1e-3, 1.0}) {
    std::array<double, 6> f{};
    for (int n = 0; n < 6; ++n) f[n] = n + noise * std::normal_distribution()(random);
    const auto [a, b, c, d, e] = std::array{f[1] - f[0], f[2] - f[1], f[3] - f[2], f[4] - f[3], f[5] - f[4]};
    const double w1 = 0.1 / square(1e-6 + 13.0 / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c));
    const double w2 = 0.6 / square(1e-6 + 13.0 / 12 * square(b - 2 * c + d) + 0.25 * square(b - d));
    const double w3 = 0.3 / square(1e-6 + 13.0 / 12 * square(c - 2 * d + e) + 0.25 * square(3 * c - 4 * d + e));
    const double plain =
        (w1 * (2 * a - 7 * b + 11 * c) + w2 * (5 * c - b + 2 * d) + w3 * (2 * c + 5 * d - e)) / (6 * (w1 + w2 + w3));
    for (const double unit : {1.0, 1e-9}) {
      const double slope =
          Weno(unit).slope(unit * f[0], unit * f[1], unit * f[2], unit * f[3], unit * f[4], unit * f[5]);
      EXPECT_NEAR(slope / unit, plain, 1e-13) << noise;
    }
  }
}

TEST(InverseMap, StopsWhenABodyLeavesTheDomain) {
  Harness run(scene(32, "unbounded", still + soft("disc", circle("0.5, 0.5", "0.2")), stages("inverse-map")));
  try {
    carry(
        run,
        [](Vec2 /*x*/) {
          return Vec2{0, 1};
        },
        0.5, 40);
    FAIL();
  } catch (const std::exception& error) {
    EXPECT_NE(std::string(error.what()).find("'disc' has left the domain at the top"), std::string::npos)
        << error.what();
  }
}

TEST(Stress, IsTheDerivativeOfTheStrainEnergy) {
  // Moving the material by a small flow changes its energy by minus the work of the stress. At an edge the
  // shares of the cut cells change too, which holds that to first order.
  const auto deform = [](Harness& run) {
    carry_along(
        run, [](Vec2 x) { return -0.3 * std::cos(2 * pi * x.y) / (2 * pi); }, 0.3, 30);
    carry_along(
        run, [](Vec2 x) { return -0.2 * std::sin(2 * pi * x.x) / (2 * pi); }, 0.3, 30);
  };
  const auto stream = [](Vec2 x) { return std::cos(2 * pi * x.y) + std::sin(2 * pi * (x.x + x.y)); };
  const auto flow = [](Vec2 x) {
    const double wave = std::cos(2 * pi * (x.x + x.y));
    return 2 * pi * Vec2{wave - std::sin(2 * pi * x.y), -wave};
  };
  for (const std::string& shape : {everywhere, circle("0.513, 0.47", "0.3")}) {
    Harness run(scene(128, "periodic", still + soft("solid", shape),
                      "<stage type='inverse-map' relief='0'/>" + stages("stress")));
    deform(run);
    const vfsi::Grid grid = run.simulation().grid();
    const vfsi::detail::GatheredTerms::Force force = terms_of(run, 1e-6).forces.at(0);
    double power = 0;
    for (int axis = 0; axis < 2; ++axis) {
      power += vfsi::detail::integral_over_faces(run.simulation(), force.cells, axis, [&](int i, int j, int I, int J) {
        return force.on_faces[axis](i, j) * flow(face_position(grid, axis, I, J))[axis];
      });
    }
    const double before = run.column("solid.strain_energy");
    carry_along(run, stream, 1e-6, 1);
    EXPECT_NEAR((run.column("solid.strain_energy") - before) / 1e-6 / power, -1, shape == everywhere ? 2e-3 : 0.015)
        << shape;
  }
}

TEST(Stress, AStandingShearWaveRingsAtItsFrequencyAndDecaysByTheSolidsViscosity) {
  // rho = 2, G = 1, mu = 0.02: u = e^(-gamma t) (cos W t - gamma / W sin W t) sin(k y), gamma = mu k^2 / 2 rho.
  const auto error = [](int n) {
    Harness run(scene(n, "periodic",
                      "<fluid density='1' viscosity='0.005' vorticity='-0.02 * pi * cos(2 * pi * y)'/><time end='1' "
                      "step='0.5 * h^2 * 16'/>" +
                          soft("solid", everywhere, "density='2' viscosity='0.02'"),
                      stages("poisson | inverse-map stress baroclinic remeshing")));
    run.run_until(0.6);
    const double gamma = 0.02 * square(2 * pi) / 4;
    const double W = std::sqrt(square(2 * pi) / 2 - gamma * gamma);
    const double amplitude = 0.01 * std::exp(-gamma * 0.6) * (std::cos(W * 0.6) - gamma / W * std::sin(W * 0.6));
    const vfsi::VectorField v = run.vector("velocity");
    const vfsi::Grid grid = run.simulation().grid();
    return worst(grid, grid.box, [&](int i, int j, Vec2 x) { return v.x(i, j) - amplitude * std::sin(2 * pi * x.y); });
  };
  EXPECT_GT(order(16, error), 1.8);
  EXPECT_LT(error(32), 2e-4);
}

TEST(Stress, LimitsTheStepByTheWaveSpeedOfTheStrainedMaterial) {
  // Stretched by s along x, a neo-Hookean solid carries waves along x at s sqrt(G / rho).
  Harness run(
      scene(64, "unbounded",
            still + "<time end='1' scheme='explicit'/>" + soft("disc", circle("0.5, 0.5", "0.15"), "density='4'"),
            stages("inverse-map stress")));
  const double at_rest = run.limit().dt;
  carry_along(
      run, [](Vec2 x) { return (x.x - 0.5) * (x.y - 0.5); }, std::log(2), 60);
  terms_of(run, 1e-6);
  EXPECT_EQ(run.limit().name, "shear waves");
  EXPECT_NEAR(run.limit().dt / at_rest, 0.5, 1e-3);
}

TEST(Tether, PullsDisplacedMaterialBackByItsStiffness) {
  Harness run(
      scene(128, "unbounded", still + soft("disc", circle("0.5, 0.5", "0.3")),
            stages("inverse-map") +
                "<stage type='tether'><anchor body='disc' center='0.5, 0.4' radius='0.1' stiffness='7'/></stage>"));
  carry(
      run,
      [](Vec2 /*x*/) {
        return Vec2{0.02, 0};
      },
      1, 8);
  const double total = net_force(run, terms_of(run, 1e-6)).x;
  EXPECT_NEAR(total / (7 * pi * 0.01 * 0.02), -1, 5e-3);
}

TEST(Baroclinic, AStiffDiscFallsWithItsAddedMassInTheLimitOfAFineGrid) {
  for (const double density : {0.5, 3.0}) {
    const auto share_of_exact = [&](int n) {
      Harness run(scene(n, "unbounded",
                        "<fluid density='1' viscosity='0' gravity='0, -0.01'/><time end='1'/>" +
                            soft("disc", circle("0.5, 0.5", "0.3"), "density='" + std::to_string(density) + "'"),
                        stages("poisson | inverse-map stress baroclinic body-force remeshing")));
      run.run_until(0.5);
      run.column("disc.det_error");
      return run.simulation().body(0).velocity().y / (-0.01 * (density - 1) / (density + 1) * 0.5);
    };
    // The edge drags part of a cell of fluid along, an error of first order.
    EXPECT_NEAR(2 * share_of_exact(128) - share_of_exact(64), 1, 0.02) << density;
  }
}

}  // namespace

// Fields, their ghost cells and windows, and the bodies as they are placed.
#include <cmath>
#include <numbers>

#include "harness.hpp"
#include "refusal.hpp"
#include "state/field_passes.hpp"
#include "state/field_store.hpp"

namespace vfsi::testing {
namespace {

using std::numbers::pi;

Harness in_box(const std::string& elements, const std::string& sides = "") {
  return Harness("<simulation><domain size='1, 1' cells='32' " + sides + "/>\n" + elements + "</simulation>");
}

std::string rigid(const std::string& name, const std::string& shape, const std::string& motion = "") {
  return "<rigid-body name='" + name + "'><shape " + shape + "/>" + motion + "</rigid-body>\n";
}

std::string soft(const std::string& name, const std::string& shape) {
  return "<elastic-body name='" + name + "'><shape " + shape +
         "/><material type='neo-hookean' shear-modulus='1'/></elastic-body>\n";
}

std::string disc(const std::string& center, const std::string& radius = "0.1") {
  return "type='circle' center='" + center + "' radius='" + radius + "'";
}

double label(int i, int j, int c = 0) { return i + 100.0 * j + 0.25 * c; }

/// Calls visit(value, i, j, c).
template <class Visit>
void for_each_value(const vfsi_field& field, Visit visit) {
  const Box box = Box::of(field.box);
  for (int c = 0; c < field.components; ++c) {
    for (int j = box.j0; j < box.j1; ++j) {
      for (int i = box.i0; i < box.i1; ++i) visit(ScalarField(&field, c)(i, j), i, j, c);
    }
  }
}

void fill_with_labels(const vfsi_field& field) {
  for_each_value(field, [](double& value, int i, int j, int c) { value = label(i, j, c); });
}

TEST(Field, RowsOfTheGridStartOnCacheLinesAnOddNumberApart) {
  for (const int nx : {4, 56, 61, 128}) {
    kernel::FieldStore store({"f", VFSI_ON_GRID, 2, 0}, {0, 0, nx, 5}, nx);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(&ScalarField(&store.raw(), 1)(0, 3)) % 64, 0U);
    EXPECT_EQ(store.raw().row_stride % 16, 8);
  }
}

TEST(Field, GhostsArePeriodicImagesMirrorImagesOrTheBackground) {
  kernel::FieldStore store({"f", VFSI_ON_GRID, 1, 0}, {0, 0, 5, 6}, 0);
  store.raw().background = -1;
  fill_with_labels(store.raw());
  vfsi_grid grid{};
  grid.sides[1][0] = VFSI_WALL;
  grid.sides[1][1] = VFSI_UNBOUNDED;
  const ScalarField f(&store.raw());

  f(4, -1) = 7;
  kernel::fill_ghosts(store.raw(), grid, true);
  EXPECT_EQ(f(4, -1), 7);
  EXPECT_EQ(f(-1, -1), 7);

  kernel::fill_ghosts(store.raw(), grid, false);
  for (int i = -4; i < 9; ++i) {
    for (int j = -4; j < 10; ++j)
      EXPECT_EQ(f(i, j), j >= 6 ? -1 : label((i + 5) % 5, j < 0 ? -1 - j : j)) << i << ", " << j;
  }
}

TEST(Field, AMoveKeepsTheCellsThatStayAndGivesTheRestTheBackground) {
  const Box first{0, 0, 9, 7};
  for (const int place : {VFSI_ON_GRID, VFSI_IN_WINDOW}) {
    for (const Box& shifted : {first.shifted(2, -3), first.shifted(-1, 1), first.shifted(1, 0), first.shifted(9, 0),
                               first.shifted(0, -20)}) {
      kernel::FieldStore store({"f", place, 2, 0}, first, 0);
      store.raw().background = -1;
      fill_with_labels(store.raw());
      store.move_to(place == VFSI_IN_WINDOW ? shifted.grown(11) : shifted);
      for_each_value(store.raw(), [&](double value, int i, int j, int c) {
        ASSERT_EQ(value, first.contains(i, j) ? label(i, j, c) : -1);
      });
    }
  }
}

TEST(Field, AWindowOfAboutTheSameSizeKeepsItsMemory) {
  kernel::FieldStore store({"f", VFSI_IN_WINDOW, 2, 0}, {0, 0, 50, 50}, 0);
  const double* before = store.raw().data;
  store.move_to({3, -2, 59, 52});
  EXPECT_EQ(store.raw().data, before);
}

TEST(Body, AnEllipseHasItsExactMeasures) {
  const double a = 0.3;
  const double b = 0.11;
  const Harness run = in_box(rigid("e", "type='ellipse' center='0.513, 0.47' radii='0.3, 0.11' angle='0.4'"));
  const Body body = run.simulation().body(0);
  EXPECT_NEAR(body->rest_area / (pi * a * b), 1, 5e-5);
  EXPECT_NEAR(body->rest_moment / (pi * a * b * (a * a + b * b) / 4), 1, 1e-4);
  EXPECT_NEAR(norm(body.rest_centroid() - Vec2{0.513, 0.47}), 0, 1e-13);
  EXPECT_GE(body->rest_radius, a);
  EXPECT_LE(body->rest_radius, 1.005 * a);
}

TEST(Body, AHalfDiscHasItsCentroidAndTightBounds) {
  const Harness run = in_box("<rigid-body name='half'><shape type='difference'><shape " + disc("0.5, 0.5", "0.3") +
                             "/><shape type='rectangle' center='0.5, 0.25' size='1, 0.5'/></shape></rigid-body>");
  const Body body = run.simulation().body(0);
  EXPECT_NEAR(body.rest_centroid().y, 0.5 + 4 * 0.3 / (3 * pi), 1e-5);
  EXPECT_NEAR(body.rest_centroid().x, 0.5, 1e-13);
  EXPECT_NEAR(body.rest_bounds().low.y, 0.5, 0.005);
}

TEST(Body, MeasuresScaleWithTheUnitOfLength) {
  for (const double length : {1e-6, 1e3}) {
    const Harness run("<simulation><parameter name='L' value='" + to_text(length) +
                      "'/><domain size='L, L' cells='31'/>" +
                      rigid("square", "type='rectangle' center='L / 2, L / 2' size='9 * h, 5 * h'") + "</simulation>");
    EXPECT_NEAR(run.simulation().body(0)->rest_area / square(length / 31), 45, 1e-9);
    EXPECT_EQ(run.simulation().body(0).window(), (Box{11, 13, 20, 18}.grown(3 + VFSI_WINDOW_MARGIN)));
  }
}

TEST(Body, TheLevelSetIsTheDistanceFromWhereItsMotionPutsIt) {
  const Harness run =
      in_box(rigid("b", disc("0.3, 0.5"), "<motion type='prescribed' displacement='0.25 + 2 * t, 0'/>"));
  const Simulation& simulation = run.simulation();
  const Body body = simulation.body(0);
  EXPECT_NEAR(body.velocity().x, 2, 1e-6);
  for_each_value(*simulation.field(body, "level_set").raw(), [&](double value, int i, int j, int /*c*/) {
    ASSERT_NEAR(value, norm(simulation.grid().position(i, j) - Vec2{0.55, 0.5}) - 0.1, 1e-12);
  });
}

TEST(Body, AnEndlessOneSpansTheGrid) {
  const Harness run = in_box(soft("all", "type='everywhere'"), "x='periodic' y='periodic'");
  EXPECT_NEAR(run.simulation().body(0)->rest_area, 1, 1e-12);
  EXPECT_EQ(run.simulation().body(0).cells(run.simulation().grid()), run.simulation().grid().box);
}

TEST(Body, OverlapsAreFoundAcrossAPeriodicSeam) {
  const std::string sides = "x='periodic'";
  const Harness run = in_box(
      rigid("pin", disc("0.97, 0.5", "0.04")) + rigid("free", disc("0.5, 0.5")) + soft("a", disc("0.02, 0.5")), sides);
  EXPECT_EQ(run.simulation().body(0)->embedded_in, 2);
  EXPECT_EQ(run.simulation().body(1)->embedded_in, -1);
  EXPECT_TRUE(refuses([&] { in_box(soft("a", disc("0.02, 0.5")) + soft("b", disc("0.9, 0.5")), sides); },
                      {"test.xml:3", "'b' overlaps 'a'"}));
  in_box(soft("a", disc("0.3, 0.5")) + soft("touching", disc("0.5, 0.5")));
}

TEST(Probe, OneThatTheGridNeverCoversIsRefused) {
  in_box("<probe name='p' at='7, 1'/>", "x='periodic'");
  EXPECT_TRUE(refuses([] { in_box("<probe name='p' at='7, 1'/>"); }, {"test.xml:2", "outside the domain"}));
}

TEST(Body, OnlyAHeldOneMayReachIntoAWall) {
  in_box(rigid("bump", disc("0.5, 0"), "<motion type='fixed'/>"), "y='wall'");
  EXPECT_TRUE(
      refuses([] { in_box(rigid("b", disc("0.5, 0")), "y='wall'"); }, {"test.xml:2: body 'b'", "outside the domain"}));
  EXPECT_TRUE(refuses([] { in_box(rigid("b", disc("0.5, 0.5", "1e9"))); }, {"outside the domain"}));
}

}  // namespace
}  // namespace vfsi::testing

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <string>

#include "harness.hpp"

namespace {

using vfsi::Vec2;

class Muscle {
 public:
  explicit Muscle(const std::string& activation)
      : run_(R"(<simulation format="1" name="muscle">
                  <domain origin="-1, -1" size="2, 2" cells="20, 20" x="periodic" y="periodic"/>
                  <fluid density="1" viscosity="1"/>
                  <elastic-body name="disc" density="1"><shape type="circle" center="0, 0" radius="0.5"/>
                  <material type="neo-hookean" shear-modulus="1"/>)" +
             activation + "</elastic-body></simulation>") {}

  /// What becomes of a line element at a point.
  Vec2 stretched(Vec2 element, Vec2 point, double time) {
    std::array<double, 4> A{};
    run_.simulation().body(0).activation().stretch(1, &point.x, &point.y, time, {&A[0], &A[1], &A[2], &A[3]});
    return {dot({A[0], A[1]}, element), dot({A[2], A[3]}, element)};
  }

 private:
  vfsi::testing::Harness run_;
};

TEST(Bending, StretchesAlongItsLineInProportionToTheDistanceAndKeepsArea) {
  Muscle muscle("<activation type='bending' center='0.1, 0' angle='0.6' strength='2' signal='t^2'/>");
  const Vec2 along{std::cos(0.6), std::sin(0.6)};
  const Vec2 left = perpendicular(along);
  for (const double Y : {-0.2, 0.0, 0.3}) {
    const Vec2 point = Vec2{0.1, 0} + 0.2 * along + Y * left;
    EXPECT_LT(norm(muscle.stretched(along, point, 0.5) - std::exp(0.5 * Y) * along), 1e-14);
    EXPECT_LT(norm(muscle.stretched(left, point, 0.5) - std::exp(-0.5 * Y) * left), 1e-14);
  }
}

TEST(Bending, FadesWithinOneAndAHalfCellsOfItsRegionsEdge) {
  Muscle muscle(
      R"(<activation type="bending" center="0, 0" strength="1"><shape type="slab" axis="y" from="-1" to="0"/></activation>)");
  const auto a = [&](double x) { return std::log(muscle.stretched({1, 0}, {x, 0.2}, 0).x); };
  EXPECT_NEAR(a(-0.15), 0.2, 1e-9);
  EXPECT_NEAR(a(0), 0.1, 1e-9);
  EXPECT_GT(a(0.13), 1e-5);
  EXPECT_NEAR(a(0.15), 0, 1e-9);
}

TEST(Stretch, FollowsItsFormulaAlongAFieldOfDirections) {
  Muscle muscle("<activation type='stretch' stretch='1 + x * t' angle='atan2(y, x)'/>");
  const Vec2 point{0.3, 0.2};
  EXPECT_LT(norm(muscle.stretched(point, point, 2) - 1.6 * point), 1e-14);
  EXPECT_LT(norm(muscle.stretched(perpendicular(point), point, 2) - perpendicular(point) / 1.6), 1e-14);
}

TEST(Stretch, MustBePositiveOnlyWithinItsRegion) {
  Muscle muscle(
      R"(<activation type="stretch" stretch="x" width="0.01"><shape type="slab" axis="y" from="-0.1" to="1"/></activation>)");
  EXPECT_EQ(muscle.stretched({1, 0}, {-0.3, 0}, 0), (Vec2{1, 0}));
  EXPECT_THROW(muscle.stretched({1, 0}, {-0.05, 0}, 0), std::runtime_error);
}

}  // namespace

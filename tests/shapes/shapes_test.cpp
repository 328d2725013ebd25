#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <limits>
#include <numbers>
#include <string>
#include <vector>

#include "harness.hpp"

namespace {

using std::numbers::pi;
using vfsi::Vec2;

/// A shape in the box from -2 to 2, loaded as the host loads it.
class Loaded {
 public:
  explicit Loaded(const std::string& shape)
      : run_(R"(<simulation format="1" name="shape">
                  <domain origin="-2, -2" size="4, 4" cells="32, 32" x="periodic" y="periodic"/>
                  <fluid density="1" viscosity="1"/><elastic-body name="body" density="1">)" +
             shape + R"(<material type="neo-hookean" shear-modulus="1"/></elastic-body></simulation>)") {}

  double operator()(Vec2 point) { return run_.simulation().body(0).shape().distance(point); }
  vfsi::Bounds bounds() { return run_.simulation().body(0).shape().bounds(); }
  vfsi::Body body() { return run_.simulation().body(0); }

 private:
  vfsi::testing::Harness run_;
};

template <class Curve>
std::vector<Vec2> sampled(int count, Curve curve) {
  std::vector<Vec2> points(count);
  for (int n = 0; n < count; ++n) points[n] = curve(2 * pi * n / count);
  return points;
}

/// Tries every edge, and counts crossings of a ray for the sign.
double plain_distance(const std::vector<Vec2>& corners, Vec2 p) {
  double least = std::numeric_limits<double>::infinity();
  bool inside = false;
  Vec2 a = corners.back();
  for (const Vec2 b : corners) {
    least = std::min(least, norm(p - a - std::clamp(dot(p - a, b - a) / dot(b - a, b - a), 0.0, 1.0) * (b - a)));
    if ((a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x)) inside = !inside;
    a = b;
  }
  return inside ? -least : least;
}

void expect_outline(const std::string& xml, const std::vector<Vec2>& corners, double tolerance) {
  Loaded shape(xml);
  for (int j = -8; j <= 8; ++j) {
    for (int i = -8; i <= 8; ++i) {
      const Vec2 p{i / 5.0, j / 5.0};
      ASSERT_NEAR(shape(p), plain_distance(corners, p), tolerance) << xml << " at " << p.x << ", " << p.y;
    }
  }
  for (int axis = 0; axis < 2; ++axis) {
    const auto [low, high] =
        std::minmax_element(corners.begin(), corners.end(), [=](Vec2 a, Vec2 b) { return a[axis] < b[axis]; });
    EXPECT_NEAR(shape.bounds().low[axis], (*low)[axis], tolerance);
    EXPECT_NEAR(shape.bounds().high[axis], (*high)[axis], tolerance);
  }
}

TEST(Ellipse, GivesTheTrueDistanceEvenOnItsAxes) {
  for (const Vec2 radii : {Vec2{1.5, 0.4}, Vec2{0.3, 1}, Vec2{0.8, 0.8}}) {
    for (const double angle : {0.0, 0.7}) {
      const auto curve = [&](double t) {
        return Vec2{0.2, 0} + vfsi::Rotation(angle)({radii.x * std::cos(t), radii.y * std::sin(t)});
      };
      expect_outline(std::string("<shape type='ellipse' center='0.2, 0' radii='") + vfsi::to_text(radii.x) + ", " +
                         vfsi::to_text(radii.y) + "' angle='" + vfsi::to_text(angle) + "'/>",
                     sampled(4000, curve), 1e-6);
    }
  }
}

TEST(Capsule, GivesTheTrueDistance) {
  const auto curve = [](double t) {
    const Vec2 normal{std::cos(t), std::sin(t)};
    return 0.3 * normal + (dot(normal, {4, -3}) > 0 ? Vec2{1, -0.5} : Vec2{-0.6, 0.7});
  };
  expect_outline("<shape type='capsule' from='1, -0.5' to='-0.6, 0.7' radius='0.3'/>", sampled(4000, curve), 1e-6);
  EXPECT_DOUBLE_EQ(Loaded("<shape type='capsule' from='1, 0' to='1, 0' radius='0.5'/>")({0, 0}), 0.5);
}

TEST(Rectangle, GivesTheTrueDistance) {
  std::vector<Vec2> corners{{1, 0.3}, {-1, 0.3}, {-1, -0.3}, {1, -0.3}};
  for (Vec2& corner : corners) corner = Vec2{0.1, 0.2} + vfsi::Rotation(2)(corner);
  expect_outline("<shape type='rectangle' center='0.1, 0.2' size='2, 0.6' angle='2'/>", corners, 1e-14);
}

TEST(EndlessShapes, FillTheDomainAlongTheirAxes) {
  Loaded layer("<shape type='slab' from='-0.5' to='0.25'/>");
  EXPECT_DOUBLE_EQ(layer({100, 1}), 0.75);
  EXPECT_NEAR(layer.body()->rest_area, 3, 1e-3);
  Loaded column("<shape type='slab' axis='y' from='-0.5' to='0.25'/>");
  EXPECT_DOUBLE_EQ(column({0, 100}), -0.25);
  EXPECT_TRUE(column.body()->endless[0] == 0 && column.body()->endless[1] != 0);
  EXPECT_NEAR(Loaded("<shape type='everywhere'/>").body()->rest_area, 16, 1e-9);
}

TEST(ExpressionShape, TurnsALevelSetOfAnyScaleIntoADistance) {
  for (const std::string formula :
       {"x^2 + y^2 - 0.64", "1e-12 * (x^2 + y^2 - 0.64)", "1e9 * (sqrt(x^2 + y^2) - 0.8)"}) {
    Loaded disc("<shape type='expression' distance='" + formula + "' from='-1.5, -1.5' to='1.5, 1.5'/>");
    for (const double r : {0.01, 0.3, 0.79, 0.8, 0.85, 1.4})
      EXPECT_NEAR(disc({0.6 * r, 0.8 * r}), r - 0.8, 1e-6) << formula;
    EXPECT_LT(disc({0, 0}), -0.5) << formula;
  }
}

TEST(ExpressionShape, EndsAtItsBoxAndNeedsNoValuesBeyond) {
  Loaded nose("<shape type='expression' distance='abs(y) - sqrt(x) / 2' from='0, -1' to='1, 1'/>");
  EXPECT_NEAR(nose.body()->rest_area, 2.0 / 3, 0.005);
  EXPECT_NEAR(nose({1.25, 0}), 0.25, 1e-12);
  EXPECT_NEAR(nose({-0.25, 0}), 0.25, 1e-12);
}

TEST(Combinations, HaveTheAreasOfTwoCrossingDiscs) {
  const auto area = [](const std::string& type) {
    return Loaded("<shape type='" + type + R"('><shape type="circle" center="-0.5, 0" radius="1"/>
                   <shape type="circle" center="0.5, 0" radius="1"/></shape>)")
        .body()
        ->rest_area;
  };
  const double lens = 2 * pi / 3 - std::sqrt(0.75);
  EXPECT_NEAR(area("intersection"), lens, 0.005);
  EXPECT_NEAR(area("union"), 2 * pi - lens, 0.005);
  EXPECT_NEAR(area("difference"), pi - lens, 0.005);
}

TEST(Combinations, NestAndTakeBatchesOfAnySize) {
  Loaded ring(R"(<shape type="intersection"><shape type="circle" center="0, 0" radius="1"/>
                 <shape type="difference"><shape type="everywhere"/><shape type="circle" center="0, 0" radius="0.5"/></shape>
                 </shape>)");
  std::vector<double> x(700);
  std::vector<double> distance(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = 0.002 * static_cast<double>(k);
  ring.body().shape().distance(static_cast<int>(x.size()), x.data(), x.data(), distance.data());
  for (std::size_t k = 0; k < x.size(); ++k)
    ASSERT_NEAR(distance[k], std::abs(std::sqrt(2) * x[k] - 0.75) - 0.25, 1e-14);
}

TEST(Polygon, MatchesASearchOfAllEdgesOnceScaledTurnedAndMoved) {
  const std::string path = testing::TempDir() + "vfsi-polygon.csv";
  for (const int count : {3, 14, 10000}) {
    std::vector<Vec2> corners = sampled(count, [](double t) {
      return (2 + 1.2 * std::cos(7 * t)) * Vec2{std::cos(t), -std::sin(t)};
    });
    {
      std::ofstream file(path);
      for (const Vec2 corner : corners) file << vfsi::to_text(corner.x, 0) << ',' << vfsi::to_text(corner.y, 0) << '\n';
    }
    for (Vec2& corner : corners) corner = Vec2{0.1, -0.2} + vfsi::Rotation(0.3)(0.5 * corner);
    expect_outline("<shape type='polygon' file='" + path + "' scale='0.5' angle='0.3' position='0.1, -0.2'/>", corners,
                   1e-13);
  }
  std::remove(path.c_str());
}

}  // namespace

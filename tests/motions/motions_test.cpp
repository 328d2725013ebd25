#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>

#include "harness.hpp"

namespace {

class Mounted {
 public:
  explicit Mounted(const std::string& attributes, double T = 1)
      : run_(R"(<simulation format="1" name="mounted"><parameter name="T" value="1"/>
                  <domain origin="0, 0" size="1, 1" cells="16, 16" x="periodic" y="periodic"/>
                  <fluid density="1" viscosity="1"/>
                  <rigid-body name="disc" density="1"><shape type="circle" center="0.5, 0.5" radius="0.25"/>
                  <motion )" +
                 attributes + "/></rigid-body></simulation>",
             {.set = {std::string("T=").append(vfsi::to_text(T, 0))}}) {}

  vfsi::Guides at(double time) { return run_.simulation().body(0).motion().guide(time, 0); }
  vfsi::Launch launch() { return run_.simulation().body(0).motion().launch(); }

 private:
  vfsi::testing::Harness run_;
};

TEST(Prescribed, DerivesItsVelocityOnAnyTimeScale) {
  using Slope = std::function<double(double)>;
  const std::pair<std::string, Slope> paths[] = {
      {"sin(t / T)", [](double s) { return std::cos(s); }},
      {"1 - cos(t / T)", [](double s) { return std::sin(s); }},
      {"cos(t / T + 1) - cos(1)", [](double s) { return -std::sin(s + 1); }},
      {"100 + 3 * t / T", [](double /*s*/) { return 3; }},
      {"sin(t / T)^8", [](double s) { return 8 * std::pow(std::sin(s), 7) * std::cos(s); }},
      {"tanh(t / T)", [](double s) { return 1 - vfsi::square(std::tanh(s)); }},
  };
  for (const auto& [path, slope] : paths) {
    for (const double T : {1e-9, 1e-3, 1.0, 1e5}) {
      Mounted body("type='prescribed' angle='" + path + "'", T);
      for (int n = 0; n < 400; ++n) {
        const double s = n == 0 ? 0 : 1e-4 * std::pow(1.04, n);
        ASSERT_NEAR(body.at(s * T)[2].rate * T, slope(s), 1e-7) << path << ", T = " << T << ", t / T = " << s;
      }
    }
  }
}

TEST(Prescribed, RestsUntilItsPathStartsAndNeverLooksBeforeTimeZero) {
  Mounted body("type='prescribed' displacement='max(t - 1, 0), sqrt(t)^3' pivot='0.25, 0.5'");
  EXPECT_EQ(body.at(0)[0].rate, 0);
  EXPECT_EQ(body.at(0.999)[0].rate, 0);
  EXPECT_NEAR(body.at(1)[0].rate, 1, 1e-9);
  EXPECT_NEAR(body.at(0)[1].rate, 0, 1e-9);
  EXPECT_NEAR(body.at(4)[1].displacement, 8, 1e-14);
  EXPECT_TRUE(body.at(4)[2].held != 0 && body.at(4)[2].rate == 0);
  EXPECT_TRUE(body.launch().has_pivot != 0 && body.launch().pivot[0] == 0.25);
}

TEST(Spring, HoldsWhatIsLockedAndPullsTheRestTowardsItsSlackPosition) {
  Mounted body(
      "type='spring' stiffness='4' damping='0.5' rest='0, 0.25' angular-stiffness='2' locked='X' velocity='0, 3'");
  const vfsi::Guides guides = body.at(1);
  EXPECT_TRUE(guides[0].held != 0 && guides[1].held == 0 && guides[2].held == 0);
  EXPECT_EQ(guides[1].force - guides[1].stiffness * 0.25, 0);
  EXPECT_EQ(guides[1].damping, 0.5);
  EXPECT_EQ(guides[2].stiffness, 2);
  EXPECT_TRUE(body.launch().rate[1] == 3 && body.launch().has_rate[2] == 0);
}

TEST(Spring, RefusesAnUnknownLockAndAVelocityAgainstALock) {
  EXPECT_THROW(Mounted("type='spring' locked='z'"), std::runtime_error);
  EXPECT_THROW(Mounted("type='spring' locked='x, angle' angular-velocity='1'"), std::runtime_error);
}

}  // namespace

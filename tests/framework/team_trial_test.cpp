#include "schedule/team_trial.hpp"

#include <gtest/gtest.h>

namespace {

/// The time of many steps, over that of the quicker way alone.
double cost(vfsi::kernel::TeamTrial& trial, double alone, double together) {
  constexpr int steps = 20000;
  double total = 0;
  for (int step = 0; step < steps; ++step) {
    const double seconds = trial.alone() ? alone : together;
    trial.note(seconds);
    total += seconds;
  }
  return total / (steps * std::min(alone, together));
}

TEST(TeamTrial, SettlesOnTheQuickerWayAndFollowsAChange) {
  vfsi::kernel::TeamTrial trial;
  EXPECT_LT(cost(trial, 0.001, 0.0015), 1.02);
  EXPECT_LT(cost(trial, 0.004, 0.002), 1.02);
  EXPECT_LT(cost(trial, 0.0002, 0.004), 1.5);
}

TEST(TeamTrial, NeverTriesALongStepAlone) {
  vfsi::kernel::TeamTrial trial;
  EXPECT_NEAR(cost(trial, 10, 0.3), 1, 1e-9);
}

}  // namespace

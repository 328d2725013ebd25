// The kernel's library, as a program in C uses it.
#include <gtest/gtest.h>
#include <vfsi/run.h>

#include <cfenv>
#include <memory>
#include <string>

namespace {

constexpr const char* driven_disc = R"(<simulation><control name="speed" value="1"/>
  <domain size="1, 1" cells="24" x="periodic" y="periodic"/><fluid viscosity="0.1"/><time end="1"/>
  <rigid-body name="disc"><shape type="circle" center="0.5, 0.5" radius="0.2"/>
    <motion type="driven" velocity="speed, 0"/></rigid-body>
  <pipeline base="standard"/><output type="series" every="0.1"/></simulation>)";

auto open_run(const char* text) {
  const vfsi_run_options options{sizeof(options), "test.xml", text, nullptr, nullptr, nullptr, VFSI_REFUSE, 1};
  vfsi_run* run = nullptr;
  EXPECT_STREQ(vfsi_open(&options, &run), nullptr);
  return std::unique_ptr<vfsi_run, decltype(&vfsi_close)>(run, vfsi_close);
}

TEST(Library, StepsActsAndGoesBack) {
  const auto run = open_run(driven_disc);
  const vfsi_body& disc = *vfsi_view(run.get())->bodies[0];
  ASSERT_STREQ(vfsi_advance(run.get(), 0.2, nullptr, nullptr), nullptr);
  const void* bytes = nullptr;
  std::size_t count = 0;
  ASSERT_STREQ(vfsi_save(run.get(), &bytes, &count), nullptr);
  const std::string state(static_cast<const char*>(bytes), count);

  for (const double speed : {-2.0, 0.5}) {
    ASSERT_STREQ(vfsi_restore(run.get(), state.data(), state.size()), nullptr);
    ASSERT_STREQ(vfsi_set_control(run.get(), "speed", speed), nullptr);
    ASSERT_STREQ(vfsi_advance(run.get(), 0.5, nullptr, nullptr), nullptr);
    EXPECT_NEAR(disc.centroid[0], 0.7 + 0.3 * speed, 1e-9);
    vfsi_table table{};
    ASSERT_STREQ(vfsi_series(run.get(), &table), nullptr);
    EXPECT_EQ(table.rows, 6U);
    ASSERT_STREQ(vfsi_columns(run.get(), &table), nullptr);
    EXPECT_STREQ(table.names[0], "time");
    EXPECT_EQ(table.values[0], 0.5);
  }
}

TEST(Library, TheCallersRoundingNeitherChangesNorMatters) {
  const auto work_done = [](int rounding) {
    std::fesetround(rounding);
    const auto run = open_run(driven_disc);
    vfsi_advance(run.get(), 0.1, nullptr, nullptr);
    vfsi_table table{};
    vfsi_columns(run.get(), &table);
    EXPECT_EQ(std::fegetround(), rounding);
    std::fesetround(FE_TONEAREST);
    return table.values[table.columns - 2];
  };
  EXPECT_EQ(work_done(FE_UPWARD), work_done(FE_TONEAREST));
}

TEST(Library, AnInterruptEndsAnAdvanceBetweenTwoSteps) {
  const auto run = open_run(driven_disc);
  int left = 3;
  const auto interrupt = [](void* count) { return --*static_cast<int*>(count) < 0 ? 1 : 0; };
  ASSERT_STREQ(vfsi_advance(run.get(), 1, interrupt, &left), nullptr);
  EXPECT_EQ(vfsi_view(run.get())->clock->step, 3);
}

}  // namespace

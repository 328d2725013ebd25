// Control groups, on trees laid out as Linux's documentation describes them, and claims.
#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <cmath>
#include <fstream>
#include <thread>
#include <vector>

#include "machine/claim.hpp"
#include "machine/control_groups.hpp"

namespace vfsi::machine {
namespace {

namespace fs = std::filesystem;

class Machine : public ::testing::Test {
 protected:
  void TearDown() override { fs::remove_all(root); }

  void write(const fs::path& name, const std::string& text) const {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }

  const fs::path root = fs::temp_directory_path() / ("vfsi-machine-" + std::to_string(getpid()));
};

TEST_F(Machine, HasNoLimitsWithoutControlGroups) {
  EXPECT_TRUE(std::isinf(group_limits(root).cores));
  EXPECT_TRUE(std::isinf(group_limits(root).bytes));
}

TEST_F(Machine, TakesTheTightestOfTheGroupsAboveItInVersion2) {
  write("proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate");
  write("proc/self/cgroup", "0::/jobs/job_7/step_0");
  write("sys/fs/cgroup/jobs/cpu.max", "800000 100000");
  write("sys/fs/cgroup/jobs/memory.max", "4000");
  write("sys/fs/cgroup/jobs/job_7/cpu.max", "125000 50000");
  write("sys/fs/cgroup/jobs/job_7/memory.max", "9000");
  write("sys/fs/cgroup/jobs/job_7/step_0/cpu.max", "max 100000");
  write("sys/fs/cgroup/jobs/job_7/step_0/memory.max", "max");
  write("sys/fs/cgroup/jobs/job_8/memory.max", "1");
  EXPECT_EQ(group_limits(root).cores, 2.5);
  EXPECT_EQ(group_limits(root).bytes, 4000);
}

TEST_F(Machine, FollowsEachControllersOwnTreeInVersion1) {
  write("proc/self/mountinfo",
        "31 25 0:27 / /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        "32 25 0:28 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory");
  write("proc/self/cgroup", "5:memory:/slurm/job_7\n4:cpu,cpuacct:/user\n0::/");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
  write("sys/fs/cgroup/cpu,cpuacct/user/cpu.cfs_quota_us", "300000");
  write("sys/fs/cgroup/cpu,cpuacct/user/cpu.cfs_period_us", "100000");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "2147483648");
  write("sys/fs/cgroup/memory/user/memory.limit_in_bytes", "1");
  EXPECT_EQ(group_limits(root).cores, 3);
  EXPECT_EQ(group_limits(root).bytes, 2147483648.0);
}

TEST_F(Machine, FindsItsGroupWhereAContainerHasMountedIt) {
  write("proc/self/mountinfo", "32 25 0:28 /docker/abc /sys/fs/cgroup/memory ro master:9 - cgroup cgroup rw,memory");
  write("proc/self/cgroup", "5:memory:/docker/abc/inner");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000");
  write("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "3000");
  EXPECT_EQ(group_limits(root).bytes, 3000);
}

TEST_F(Machine, GivesAClaimToOneContenderAtATimeWithNoLock) {
  constexpr int no_lock = -1;
  fs::create_directories(root);
  std::atomic<int> holders = 0;
  std::atomic<int> clashes = 0;
  const auto contend = [&] {
    for (int turns = 0; turns < 100;) {
      const std::unique_ptr<Claim> claim = Claim::take(root / "claim", no_lock, Claim::Doubt::give_way);
      if (!claim) continue;
      if (++holders > 1) ++clashes;
      std::this_thread::sleep_for(std::chrono::microseconds(100));
      --holders;
      ++turns;
    }
  };
  std::vector<std::thread> contenders(4);
  for (std::thread& contender : contenders) contender = std::thread(contend);
  for (std::thread& contender : contenders) contender.join();
  EXPECT_EQ(clashes, 0);
  EXPECT_TRUE(fs::is_empty(root));
}

}  // namespace
}  // namespace vfsi::machine

#include "machine/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace vfsi::machine {
namespace fs = std::filesystem;
namespace {

struct Mount {
  fs::path group, folder;  // the folder shows this group, which in a container is not the topmost
  std::string type, options;
};

/// A line of mountinfo is: ID PARENT DEVICE GROUP FOLDER FLAGS... - TYPE SOURCE OPTIONS
std::vector<Mount> group_mounts(const fs::path& root) {
  std::vector<Mount> mounts;
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    std::istringstream words(line);
    Mount mount;
    std::string skipped;
    words >> skipped >> skipped >> skipped >> mount.group >> mount.folder;
    while (words && skipped != "-") words >> skipped;
    if (words >> mount.type >> skipped >> mount.options && mount.type.starts_with("cgroup")) mounts.push_back(mount);
  }
  return mounts;
}

/// Version 2 has one tree, which names no controllers. Version 1 has a tree for each set of them.
bool has_controllers(const Mount& mount, const std::string& controllers) {
  if (controllers.empty()) return mount.type == "cgroup2";
  return mount.type == "cgroup" && ("," + mount.options + ",").find("," + controllers + ",") != std::string::npos;
}

/// No limit is written as "max" or as -1.
void tighten(GroupLimits& limits, const fs::path& group) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (double bytes = 0; std::ifstream(group / name) >> bytes && bytes > 0)
      limits.bytes = std::min(limits.bytes, bytes);
  }
  double quota = 0;
  double period = 0;
  const bool read =
      (std::ifstream(group / "cpu.max") >> quota >> period) ||
      (std::ifstream(group / "cpu.cfs_quota_us") >> quota && std::ifstream(group / "cpu.cfs_period_us") >> period);
  if (read && quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
}

}  // namespace

GroupLimits group_limits(const fs::path& root) {
  GroupLimits limits;
  const std::vector<Mount> mounts = group_mounts(root);
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(memberships, id, ':') &&
                                           std::getline(memberships, controllers, ':') &&
                                           std::getline(memberships, group);) {
    for (const Mount& mount : mounts) {
      const fs::path below = fs::path(group).lexically_relative(mount.group);
      if (!has_controllers(mount, controllers) || below.empty() || *below.begin() == "..") continue;
      fs::path folder = root / mount.folder.relative_path();
      tighten(limits, folder);
      for (const fs::path& name : below) tighten(limits, folder /= name);
    }
  }
  return limits;
}

}  // namespace vfsi::machine

// The limits that a batch system or a container sets through Linux's control groups, of version 1 or 2.
#pragma once

#include <filesystem>
#include <limits>

namespace vfsi::machine {

struct GroupLimits {
  double cores = std::numeric_limits<double>::infinity();  ///< seconds of processor time in each second
  double bytes = std::numeric_limits<double>::infinity();
};

/// The tightest of this process's groups and all groups above them. `root` holds proc/ and sys/.
GroupLimits group_limits(const std::filesystem::path& root = "/");

}  // namespace vfsi::machine

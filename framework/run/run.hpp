// A whole run: from its folder, through the loop of steps, to its summary.
#pragma once

#include <filesystem>

#include "input/setup.hpp"
#include "io/log.hpp"
#include "io/run_folder.hpp"

namespace vfsi::kernel {

struct RunOptions {
  std::filesystem::path folder;  // empty for the default
  RunFolder::Policy policy = RunFolder::Policy::refuse;
  int threads = 0;
  double checkpoint_seconds = 600;
};

/// Returns the exit status: 0, 1 for a failure, or 128 plus the signal that stopped it. Throws InputError.
int run(const Setup& setup, const RunOptions& options, Log& log);

}  // namespace vfsi::kernel

// Runs each case as a vfsi-host of its own, so that no failure can reach another.
#pragma once

#include <string>
#include <vector>

#include "cases.hpp"
#include "queue.hpp"
#include "store.hpp"

namespace vfsi::sweep {

struct RunOptions {
  int jobs = 1;     ///< cases at a time
  int threads = 1;  ///< for each
  std::vector<std::string> plugin_paths;
  bool redo_changed = false;
  bool quiet = false;
};

/// Runs what the queue gives and is not done. Returns the signal that stopped it, or 0.
int run_cases(const Sweep& sweep, const Store& store, Queue& queue, const RunOptions& options);

}  // namespace vfsi::sweep

// --check: all that a run does up to its first step, with a summary and a picture in place of the outputs.
#pragma once

#include "run/run.hpp"

namespace vfsi::kernel {

/// Throws InputError, or std::runtime_error if the first state cannot be found.
void check(const Setup& setup, const RunOptions& options, Log& log);

}  // namespace vfsi::kernel

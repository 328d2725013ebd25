// What a run's state consists of.
#pragma once

#include "run/recorder.hpp"

namespace vfsi::kernel {

/// One line for each thing whose state is saved. A saved state suits only a run that has the same lines.
Words inventory(const State& state, Recorder& recorder);

}  // namespace vfsi::kernel

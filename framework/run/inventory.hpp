// What a run's state consists of.
#pragma once

#include "run/recorder.hpp"

namespace vfsi::kernel {

/// One line for each thing whose state is saved. A saved state suits only a run that has the same lines.
Words inventory(const State& state, Recorder& recorder);

/// Lengths that tell one rod or membrane from another, as it was given: its own, and x and y of four of its nodes.
constexpr std::size_t measures_of_rod = 9;
std::vector<double> rod_shapes(const State& state);

}  // namespace vfsi::kernel

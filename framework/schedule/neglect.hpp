// What a file sets, and no listed stage acts on.
#pragma once

#include <vector>

#include "schedule/participant.hpp"

namespace vfsi::kernel {

/// Each warning has the line to add. `order` has the stages that are not idle.
void warn_of_neglect(const std::vector<const Participant*>& order, const Setup& setup, const State& state, Log& log);

}  // namespace vfsi::kernel

// Plugins that know nothing of open sides or absent bodies, in a run that has them.
#pragma once

#include <vector>

#include "schedule/participant.hpp"

namespace vfsi::kernel {

/// Throws InputError for those whose roles or fields show that they could be misled.
void refuse_unaware(const std::vector<const Participant*>& participants, const State& state);

}  // namespace vfsi::kernel

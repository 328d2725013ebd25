// From the listed stages to the calls that make up a step.
#pragma once

#include <vector>

#include "schedule/participant.hpp"

namespace vfsi::kernel {

struct Call {
  enum Work { step, open_terms, terms, solved } work;
  Participant* stage;
};

struct StepOrder {
  std::vector<Call> before_record, after_record;
  /// The order of start() and of all else that has no place of its own.
  std::vector<Participant*> turns;
  Participant* solver = nullptr;
};

/// `listed` has one for each of the setup's stages. Throws an InputError that says which stage to move.
StepOrder order_step(const std::vector<Participant*>& listed, const Setup& setup);

/// As a file of format 2 would list it, idle stages included.
std::string order_text(const std::vector<Participant*>& listed, const Setup& setup);

}  // namespace vfsi::kernel

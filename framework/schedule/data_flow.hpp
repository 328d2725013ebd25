// From what the stages declare, in their order, to the fields that a run needs.
#pragma once

#include <vector>

#include "schedule/participant.hpp"

namespace vfsi::kernel {

struct DataFlow {
  /// A field that stages add to. It is zeroed just before the first of them, so outputs see the last step's total.
  struct Sum {
    std::string name;
    unsigned bodies;
    const Participant* first_adder;
  };

  std::vector<PlannedField> fields;
  std::vector<Sum> sums;
};

/// `order` has the stages that are not idle, and the outputs at the place of the record. Throws an InputError that
/// says which stage to add or move.
DataFlow plan_data_flow(const std::vector<const Participant*>& order, const Setup& setup);

/// Warns of bodies that no stage moves or couples to the flow, and of fields that no stage carries.
void warn_of_neglect(const std::vector<const Participant*>& order, const Setup& setup, const State& state, Log& log);

}  // namespace vfsi::kernel

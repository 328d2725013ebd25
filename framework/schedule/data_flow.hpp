// From what the stages declare, in their order, to the fields that a run needs.
#pragma once

#include <functional>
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

/// "add <stage type="a"/> or <stage type="b"/>", of the types that suit.
std::string add_one(const Catalog& catalog, const std::function<bool(const vfsi_type&)>& suits,
                    const std::string& otherwise);

}  // namespace vfsi::kernel

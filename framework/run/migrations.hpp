// What has become of the fields that the checkpoints of earlier releases hold.
#pragma once

#include <string_view>

namespace vfsi::kernel {

/// Fields that were only gained or dropped are in their type's `changed_fields`.
struct RenamedField {
  std::string_view last_release, before, now;
};

inline constexpr RenamedField renamed_fields[] = {{"1.0.0", "hardness", "penalty_stiffness"}};

}  // namespace vfsi::kernel

// What a plugin declares through the ABI: reading it, and checking that it is sound.
#pragma once

#include <vfsi/abi_kinds.h>

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace vfsi::kernel {

constexpr std::array<const char*, 6> kinds{"stage", "material", "activation", "shape", "motion", "output"};

bool is_kind(std::string_view name);

/// From one of the ABI's lists, which may be NULL.
template <class T>
std::vector<const T*> listed(const T* const* list) {
  std::vector<const T*> items;
  for (; list != nullptr && *list != nullptr; ++list) items.push_back(*list);
  return items;
}

/// Whether it stands for child elements rather than an attribute.
inline bool is_element(const vfsi_parameter& parameter) {
  return parameter.type == VFSI_SHAPES || parameter.type == VFSI_CHILDREN;
}
std::string element_name(const vfsi_parameter& parameter);

inline bool belongs_to_body(int place) { return place == VFSI_IN_WINDOW || place == VFSI_PER_BODY; }

/// Returns the functions of the type's kind. Throws std::runtime_error if the kernel could not rely on the type.
const void* check_declaration(const vfsi_type& type);

}  // namespace vfsi::kernel

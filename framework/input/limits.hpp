// Bounds on a pipeline file, far above real use, so that no file can exhaust time or memory while it is read.
#pragma once

#include <cstddef>

namespace vfsi::kernel::limits {

constexpr std::size_t file_bytes = 16 << 20;
constexpr std::size_t nesting = 64;
constexpr std::size_t attributes = 256;       // of one element
constexpr std::size_t value_length = 4000;    // of one attribute, hence of an expression
constexpr std::size_t name_length = 200;      // of a simulation, a body or a probe
constexpr std::size_t repeat_count = 100000;  // turns of one <repeat>
constexpr std::size_t elements = 250000;      // after expanding every <repeat>
constexpr std::size_t expanded_bytes = 16 << 20;
constexpr int cells = 1 << 20;  // along one axis
constexpr std::size_t problems = 50;

}  // namespace vfsi::kernel::limits

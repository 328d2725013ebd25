// Any bytes give finite points or a message.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "point_list.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    for (const auto& loop : read_point_list({reinterpret_cast<const char*>(data), size}).loops) {
      for (const vfsi::Vec2 point : loop) {
        if (!std::isfinite(point.x) || !std::isfinite(point.y)) std::abort();
      }
    }
  } catch (const std::runtime_error&) {
  }
  return 0;
}

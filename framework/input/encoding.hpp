// Text files as editors save them.
#pragma once

#include <string>

namespace vfsi::kernel {

/// An XML file's bytes as UTF-8 with no byte-order mark. The bytes count for more than the declaration, since
/// editors change the one and leave the other. Throws std::runtime_error.
std::string to_utf8(std::string bytes);

}  // namespace vfsi::kernel

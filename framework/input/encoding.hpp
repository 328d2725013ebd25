// Text files as editors save them.
#pragma once

#include <string>

namespace vfsi::kernel {

/// An XML file's bytes as UTF-8 with no byte-order mark. The bytes count for more than the declaration, since
/// editors change the one and leave the other. Throws std::runtime_error.
std::string to_utf8(std::string bytes);

/// Whether it has only characters that XML allows.
bool is_plain_utf8(std::string text);

}  // namespace vfsi::kernel

// Opening a plugin's shared library.
#pragma once

#include <vfsi/abi.h>

#include <filesystem>
#include <vector>

namespace vfsi::kernel {

/// The types that it exports. It stays loaded until the program ends, and so outlives all of its objects.
/// Throws std::runtime_error with the cause.
std::vector<const vfsi_type*> open_library(const std::filesystem::path& file);

}  // namespace vfsi::kernel

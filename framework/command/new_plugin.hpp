// --new-plugin: a working project, from the SDK's templates.
#pragma once

#include <filesystem>
#include <string>

#include "loader/catalog.hpp"

namespace vfsi::command {

/// The type is named after the folder. Returns what to do next. Throws InputError rather than replace a file.
std::string new_plugin(const std::string& kind, const std::filesystem::path& folder, const kernel::Catalog& installed);

}  // namespace vfsi::command

// The declarations of elements and types, as text for people.
#pragma once

#include <string>

#include "loader/catalog.hpp"

namespace vfsi::command {

/// One line for each type.
std::string list_types(const kernel::Catalog& catalog);

/// Every element or type of that name, which may be written KIND/NAME. Throws InputError if there is none.
std::string describe(const kernel::Catalog& catalog, const std::string& name);

/// All of them, in Markdown.
std::string reference(const kernel::Catalog& catalog);

/// "number > 0", "formula of x, y", ...
std::string value_kind(const vfsi_parameter& parameter);

}  // namespace vfsi::command

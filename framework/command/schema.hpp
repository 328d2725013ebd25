// An XML schema of pipeline files, for editors.
#pragma once

#include <string>

#include "loader/catalog.hpp"

namespace vfsi::command {

/// XSD 1.0 cannot make attributes depend on `type`, so each kind's element accepts those of all its types.
std::string schema(const kernel::Catalog& catalog);

}  // namespace vfsi::command

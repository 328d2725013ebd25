// The fields that a checkpoint holds, which may not be those of the run that resumes from it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "loader/catalog.hpp"
#include "state/field_store.hpp"

namespace vfsi::kernel {

struct SavedField {
  std::string name;
  int components = 0;
  bool has_cells = false;
  std::string owner;  // a body's name, or empty

  /// What it is called now.
  std::string present_name() const;
  static SavedField of(const vfsi_field& field, const std::string& owner);
  /// Its line in a checkpoint's inventory, and the reverse.
  std::string line() const;
  static std::optional<SavedField> parse(const std::string& line);
};

/// By owner, each in the order of their names.
std::map<std::string, std::vector<SavedField>> saved_fields(const Words& inventory);

/// With the fields under their present names and in the order of those, less the ones that some known type has gained
/// or dropped since a release.
Words comparable(Words inventory, const Catalog& catalog);

}  // namespace vfsi::kernel

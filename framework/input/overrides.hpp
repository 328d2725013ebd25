// --set NAME=VALUE, applied to the file as it was written.
#pragma once

#include "input/document.hpp"
#include "input/words.hpp"
#include "loader/catalog.hpp"

namespace vfsi::kernel {

class Overrides {
 public:
  /// NAME is a parameter, or a path of elements (each by its name, tag or type) that ends in an attribute. All
  /// elements that match are changed, unless [N] picks one. An empty value removes the attribute.
  Overrides(const Document& document, const Words& settings, Problems& problems);

  /// Where a `type` was changed, drops the attributes that only the old type had. Returns a note on each.
  Words drop_stale_attributes(const Catalog& catalog) const;

 private:
  void apply(const std::string& setting, const Location& where);
  void assign(Tag& tag, const std::string& name, const std::string& value, const Location& where);

  Tree& root_;
  std::vector<std::pair<Tag*, std::string>> former_types_;
};

}  // namespace vfsi::kernel

// What a pipeline file calls things, so that a table can be read as its author meant it.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

#include "input/document.hpp"

namespace vfsi::sweep {

class Vocabulary {
 public:
  /// A file that cannot be parsed has no words. It is vfsi-host that says what is wrong with it.
  explicit Vocabulary(const std::filesystem::path& pipeline);

  /// The name of a setting, in the file's own letter case wherever --set minds that.
  std::string spelled(const std::string& name) const;
  /// Whether it is a parameter, or a path that starts at some element.
  bool knows(const std::string& name) const;
  /// Whether its value is certainly one number, so that "1,5" cannot be a vector.
  bool is_number(const std::string& name) const;

 private:
  void gather(const kernel::Tree& node);

  std::set<std::string> parameters_, labels_;
  std::set<std::string> kinds_;               // tags and types, in lower case
  std::map<std::string, bool> looks_single_;  // of each attribute, in lower case: all of its values do
};

}  // namespace vfsi::sweep

// A pipeline file as it was written: a tree of tags, each with its line.
#pragma once

#include <boost/property_tree/ptree_fwd.hpp>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "input/problems.hpp"

namespace vfsi::kernel {

struct Attribute {
  std::string name, value;
  Location location;

  bool overridden() const { return location.line == 0; }
};

struct Tag {
  std::string name;  // in lower case; empty for a comment
  Location location;
  std::vector<Attribute> attributes;
  std::string comment;

  /// In any letter case. Null if there is none.
  Attribute* find(std::string_view attribute);
  /// Empty if there is none.
  std::string value(std::string_view attribute) const;
};

/// Children are keyed by their tags' names.
using Tree = boost::property_tree::basic_ptree<std::string, Tag>;

class Document {
 public:
  /// Both throw InputError.
  static Document read(const std::filesystem::path& file);
  /// `file` is named in messages, and relative paths start from its folder.
  Document(std::string bytes, const std::filesystem::path& file);

  Tree& root() const { return *root_; }
  const Tag& outermost() const;
  /// Absolute.
  const std::filesystem::path& file() const { return file_; }
  /// As XML in UTF-8.
  std::string text() const;

 private:
  std::shared_ptr<Tree> root_;
  std::filesystem::path file_;
};

/// Safe in XML as an attribute's value or as text.
std::string xml_escaped(std::string_view text);

}  // namespace vfsi::kernel

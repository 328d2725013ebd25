// The types that a pipeline file can name, and the libraries that they come from.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "input/words.hpp"
#include "loader/declarations.hpp"

namespace vfsi::kernel {

/// The folder whose lib/ holds the kernel's library, with links followed.
std::filesystem::path installation();

struct SearchPath {
  std::filesystem::path own;  // the host's own plugins; may be empty
  std::vector<std::filesystem::path> others;

  /// The installation's lib/vfsi, then `given`, then VFSI_PLUGIN_PATH.
  static SearchPath standard(const Words& given);
};

struct Type {
  enum class Origin { built_in, searched, named };

  const vfsi_type* given;  // as the library has it; only its address is used
  std::shared_ptr<Declaration> declaration;
  const vfsi_type* raw;
  const void* methods;
  std::filesystem::path library;
  Origin origin;
  std::string label;  // "stage 'poisson' (libvfsi-stage-poisson.so)"
};

class Catalog {
 public:
  /// These two come before search(), and their types replace those that it finds. They throw std::runtime_error.
  void load_named(const std::filesystem::path& library);
  void adopt(const vfsi_type* type);

  /// Loads every library in the folders. Throws InputError.
  void search(const SearchPath& path);

  /// In any letter case. Null if there is none.
  const Type* find(std::string_view kind, std::string_view name) const;
  /// Throws std::runtime_error, with near names and the folders searched.
  const Type& require(const std::string& kind, const std::string& name) const;

  /// In the order of their names.
  std::vector<const Type*> types(std::string_view kind) const;
  Words names(std::string_view kind) const;
  const Words& folders() const { return folders_; }
  const Words& named_libraries() const { return named_; }

 private:
  void load(const std::filesystem::path& library, Type::Origin origin);
  void add(const vfsi_type* given, const std::filesystem::path& library, Type::Origin origin);

  std::map<std::pair<std::string, std::string>, Type> types_;  // by kind and name
  Words folders_, named_;
};

}  // namespace vfsi::kernel

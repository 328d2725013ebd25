#include "command/new_plugin.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>

#include "command/command_line.hpp"
#include "input/problems.hpp"
#include "io/file.hpp"

namespace vfsi::command {
namespace fs = std::filesystem;
using namespace kernel;

namespace {

struct Template {
  std::string_view kind, file, text;
};

constexpr Template templates[] = {
#include "templates.inc"
};

/// "My Law_2/" gives "my-law-2".
std::string type_name(const fs::path& folder, const std::string& kind) {
  std::string name;
  for (const char c : lower_case((fs::absolute(folder) / "").lexically_normal().parent_path().filename().string())) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (plain || (!name.empty() && name.back() != '-')) name += plain ? c : '-';
  }
  if (name.ends_with('-')) name.pop_back();
  // CMake keeps these names of targets for itself.
  const Words reserved{"", "all", "clean", "help", "install", "package", "test"};
  if (std::find(reserved.begin(), reserved.end(), name) == reserved.end()) return name;
  return fmt::format("my-{}", name.empty() ? kind : name);
}

std::string filled_in(std::string text, const std::string& name) {
  constexpr std::string_view slot = "@NAME@";
  for (std::size_t at = 0; (at = text.find(slot, at)) != std::string::npos;) text.replace(at, slot.size(), name);
  return text;
}

std::string for_shell(const fs::path& path) {
  std::string text = path.string();
  if (text.find_first_of(" \t'\"\\$`&|;<>()*?[]#~!{}") == std::string::npos) return text;
  std::string quoted(1, '\'');
  for (const char c : text) quoted.append(c == '\'' ? "'\\'" : "").append(1, c);
  return quoted + '\'';
}

}  // namespace

std::string new_plugin(const std::string& kind, const fs::path& folder, const Catalog& installed) {
  const std::string chosen = lower_case(kind);
  if (!is_kind(chosen))
    refuse(fmt::format("'{}' is no kind of plugin; {}", kind, suggestion(kind, {kinds.begin(), kinds.end()})));
  if (folder.empty()) refuse("the folder's name is empty; write one, such as my-" + chosen);
  std::string name = type_name(folder, chosen);
  while (installed.find(chosen, name) != nullptr) name.insert(0, "my-");

  std::error_code error;
  for (const Template& source : templates) {
    if (source.kind != chosen || !fs::exists(fs::symlink_status(folder / source.file, error))) continue;
    refuse(fmt::format("{} is there already; name a new folder", (folder / source.file).string()));
  }
  fs::create_directories(folder, error);
  if (error) refuse(fmt::format("cannot make the folder {}: {}; name another", folder.string(), error.message()));
  for (const Template& source : templates) {
    if (source.kind != chosen) continue;
    File file(folder / source.file, O_WRONLY | O_CREAT | O_EXCL);
    file.append(filled_in(std::string(source.text), name));
    file.close();
  }
  return fmt::format(
      "Wrote the {0} '{1}' to {2}. Build and try it with\n\n"
      "  cmake -S {2} -B {3} -DCMAKE_PREFIX_PATH={4}\n  cmake --build {3}\n  vfsi-host {5} --plugin-path {3}\n",
      chosen, name, for_shell(folder), for_shell(folder / "build"), for_shell(installation()),
      for_shell(folder / "example.xml"));
}

}  // namespace vfsi::command

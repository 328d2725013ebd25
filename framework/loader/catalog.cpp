#include "loader/catalog.hpp"

#include <fmt/format.h>

#include <boost/dll/runtime_symbol_info.hpp>
#include <cstdlib>
#include <sstream>
#include <vfsi/error.hpp>

#include "input/problems.hpp"
#include "loader/library.hpp"

namespace vfsi::kernel {
namespace fs = std::filesystem;
namespace {

/// Sub-folders with builds for later processors that this one can run, the best last.
Words processor_levels() {
  Words levels;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
    levels.emplace_back("x86-64-v3");
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
      levels.emplace_back("x86-64-v4");
    }
  }
#endif
  return levels;
}

/// By file name, each in its best build.
std::map<fs::path, fs::path> libraries_in(const fs::path& folder) {
  std::map<fs::path, fs::path> found;
  const auto gather = [&](const fs::path& where) {
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(where, absent)) {
      const fs::path name = entry.path().filename();
      if (name.extension() == ".so" && !name.string().starts_with('.')) found[name] = entry.path();
    }
  };
  gather(folder);
  for (const std::string& level : processor_levels()) gather(folder / level);
  return found;
}

}  // namespace

fs::path installation() {
  static const fs::path library = fs::weakly_canonical(boost::dll::this_line_location());
  return library.parent_path().parent_path();
}

SearchPath SearchPath::standard(const Words& given) {
  SearchPath path{installation() / "lib" / "vfsi", {}};
  for (const std::string& folder : given) {
    std::error_code ignored;
    if (!fs::is_directory(folder, ignored)) {
      throw InputError(
          fmt::format("--plugin-path {}: there is no such folder; name the one that holds the library", folder));
    }
    path.others.push_back(fs::absolute(folder));
  }
  const char* variable = std::getenv("VFSI_PLUGIN_PATH");
  std::istringstream folders(variable != nullptr ? variable : "");
  // An empty entry does not stand for the current directory, as it would in PATH.
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (!folder.empty()) path.others.push_back(fs::absolute(folder));
  }
  return path;
}

void Catalog::load_named(const fs::path& library) {
  load(library, Type::Origin::named);
  named_.push_back(library.string());
}

void Catalog::adopt(const vfsi_type* type) { add(type, "this program", Type::Origin::named); }

void Catalog::search(const SearchPath& path) {
  Problems problems;
  const auto search_in = [&](const fs::path& folder, Type::Origin origin) {
    folders_.push_back(folder.string());
    for (const auto& library : libraries_in(folder)) problems.attempt({}, [&] { load(library.second, origin); });
  };
  if (!path.own.empty()) search_in(path.own, Type::Origin::built_in);
  for (const fs::path& folder : path.others) search_in(folder, Type::Origin::searched);
  problems.raise();
}

void Catalog::load(const fs::path& library, Type::Origin origin) {
  try {
    for (const vfsi_type* type : open_library(library)) add(type, library, origin);
  } catch (const Error& error) {
    throw Error(fmt::format("library {}: {}", library.string(), error.what()));
  }
}

void Catalog::add(const vfsi_type* given, const fs::path& library, Type::Origin origin) {
  const auto declaration = std::make_shared<Declaration>(given);
  const vfsi_type* raw = &declaration->type();
  const std::string label = fmt::format("{} '{}' ({})", raw->kind, raw->name,
                                        (origin == Type::Origin::built_in ? library.filename() : library).string());
  const auto [entry, fresh] =
      types_.try_emplace({raw->kind, lower_case(raw->name)},
                         Type{given, declaration, raw, declaration->methods(), library, origin, label});
  const Type& first = entry->second;
  if (fresh || first.given == given) return;
  if (first.origin == Type::Origin::named && origin != Type::Origin::named) {
    // A stand-in that was built before these roles had names is trusted to fill them.
    constexpr unsigned inherited = VFSI_APPLIES_VISCOSITY | VFSI_APPLIES_GRAVITY | VFSI_APPLIES_INERTIA |
                                   VFSI_FREES_RIGID | VFSI_SUMMARIZES | VFSI_DRAWS_SET_UP;
    first.declaration->type().flags |= raw->flags & inherited;
    return;
  }
  throw Error(fmt::format(
      "{} '{}' is defined twice, here and in {}; rename or remove one{}", raw->kind, raw->name, first.library.string(),
      origin == Type::Origin::named ? ""
                                    : ", or name the one to use in the pipeline file with <plugin path=\"...\"/>"));
}

const Type* Catalog::find(std::string_view kind, std::string_view name) const {
  const auto found = types_.find({std::string(kind), lower_case(name)});
  return found != types_.end() ? &found->second : nullptr;
}

const Type& Catalog::require(const std::string& kind, const std::string& name) const {
  if (const Type* type = find(kind, name)) return *type;
  std::string hint;
  if (const Words near = near_words(name, names(kind)); !near.empty())
    hint = "did you mean " + alternatives(near) + "? Or ";
  for (const char* other : kinds) {
    if (hint.empty() && find(other, name) != nullptr) hint = fmt::format("there is a <{}> of that type. Or ", other);
  }
  throw Error(
      fmt::format("unknown {0} type '{1}'; {2}build or reinstall its library (libvfsi-{0}-{1}.so if it is built "
                  "in), or point to it with --plugin-path DIR or <plugin path=\"...\"/>. Searched: {3}. Known: {4}",
                  kind, excerpt(name), hint, joined(folders_), joined(names(kind))));
}

std::vector<const Type*> Catalog::types(std::string_view kind) const {
  std::vector<const Type*> found;
  for (const auto& [key, type] : types_) {
    if (key.first == kind) found.push_back(&type);
  }
  return found;
}

Words Catalog::names(std::string_view kind) const {
  Words found;
  for (const Type* type : types(kind)) found.emplace_back(type->raw->name);
  return found;
}

}  // namespace vfsi::kernel

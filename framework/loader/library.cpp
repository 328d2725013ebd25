#include "loader/library.hpp"

#include <fmt/format.h>

#include <boost/dll/shared_library.hpp>
#include <map>
#include <mutex>
#include <vfsi/error.hpp>

#include "loader/declarations.hpp"
#include "loader/growth.hpp"

namespace vfsi::kernel {
namespace {

constexpr const char* entry_name = "vfsi_plugin_entry";

const boost::dll::shared_library& load(const std::filesystem::path& file) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  static auto& loaded = *new std::map<std::filesystem::path, boost::dll::shared_library>;  // never unloaded
  if (const auto found = loaded.find(file); found != loaded.end()) return found->second;
  try {
    using Mode = boost::dll::load_mode::type;
    return loaded.try_emplace(file, file, Mode::rtld_now | Mode::rtld_local).first->second;
  } catch (const std::system_error& error) {
    // The error code is always the same. The dynamic linker's reason is in the text, as "(dlerror...: REASON)", with
    // more or fewer words before the colon in different versions of Boost.
    std::string cause = error.what();
    if (const std::size_t colon = cause.find(": ", cause.find("(dlerror")); colon != std::string::npos) {
      cause = cause.substr(colon + 2, cause.rfind(')') - colon - 2);
    }
    if (cause.starts_with(file.string() + ": ")) cause.erase(0, file.string().size() + 2);
    const bool incomplete =
        cause.find("undefined symbol") != std::string::npos || cause.find("No such file") != std::string::npos;
    throw Error(fmt::format(
        "it cannot be loaded: {}; {}", cause,
        incomplete ? "link or install the library that it needs" : "build it with vfsi_add_plugin() for this machine"));
  }
}

}  // namespace

std::vector<const vfsi_type*> open_library(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored))
    throw Error("there is no such file; build it, or mend the path");
  const boost::dll::shared_library& library = load(std::filesystem::canonical(file));
  if (!library.has(entry_name)) {
    throw Error(
        fmt::format("it is no VFSI plugin, since it lacks the symbol {}; end its source with "
                    "VFSI_PLUGIN(YourType), or move it out of the plugin folders",
                    entry_name));
  }
  const vfsi_plugin* plugin = nullptr;
  const vfsi_error thrown = detail::guarded([&] { plugin = library.get<const vfsi_plugin*()>(entry_name)(); });
  if (thrown != nullptr) throw Error(fmt::format("it failed while loading: {}", thrown));
  if (plugin == nullptr) throw Error(fmt::format("{} returned NULL; return a vfsi_plugin", entry_name));
  if (plugin->abi_version != VFSI_ABI_VERSION) {
    throw Error(fmt::format("it has ABI version {}, and this host has version {}; rebuild it with this host's SDK",
                            plugin->abi_version, VFSI_ABI_VERSION));
  }
  const vfsi_plugin entry = in_present_layout(plugin);
  if (entry.error != nullptr) throw Error(fmt::format("it failed while loading: {}", entry.error));
  std::vector<const vfsi_type*> types = listed(entry.types);
  if (types.empty()) throw Error("it defines no type; name one in VFSI_PLUGIN()");
  return types;
}

}  // namespace vfsi::kernel

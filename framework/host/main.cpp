#include <fmt/format.h>

#include <cstdio>

#include "host/check_plugin.hpp"
#include "host/command_line.hpp"
#include "host/manual.hpp"
#include "host/new_plugin.hpp"
#include "host/schema.hpp"
#include "run/check.hpp"
#include "state/memory.hpp"

namespace vfsi::host {
namespace {

using namespace kernel;

int print(const std::string& text) { return std::fputs(text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0 ? 0 : 1; }

Catalog installed_types(const Command& command) {
  Catalog catalog;
  catalog.search(SearchPath::standard(command.plugin_paths));
  return catalog;
}

int simulate(const Command& command) {
  ReadOptions options;
  options.settings = command.settings;
  options.search_path = SearchPath::standard(command.plugin_paths);
  options.picture = command.action == Command::Action::check;
  const std::unique_ptr<Setup> setup = read_setup(Document::read(command.operands[0]), options);
  Log log(command.quiet ? Log::Voice::quiet : Log::Voice::normal);
  for (const std::string& note : setup->notes) log.inform(note);
  if (command.action == Command::Action::run) return run(*setup, command.run, log);
  check(*setup, command.run, log);
  return 0;
}

int obey(const Command& command) {
  using Action = Command::Action;
  switch (command.action) {
    case Action::run:
    case Action::check:
      return simulate(command);
    case Action::list:
      return print(list_types(installed_types(command)));
    case Action::describe:
      return print(describe(installed_types(command), command.operands[0]));
    case Action::reference:
      return print(reference(installed_types(command)));
    case Action::schema:
      return print(schema(installed_types(command)));
    case Action::new_plugin:
      return print(new_plugin(command.operands[0], command.operands[1], installed_types(command)));
    case Action::check_plugin: {
      const Verdict verdict = check_plugin(command.operands[0], command.settings, installed_types(command));
      return print(verdict.report) == 0 && verdict.passed ? 0 : 1;
    }
    case Action::version:
      return print(fmt::format("vfsi-host {} (plugin ABI {}, pipeline format {})\n", VFSI_VERSION, VFSI_ABI_VERSION,
                               file_format));
    case Action::help:
      break;
  }
  return print(help_text());
}

}  // namespace
}  // namespace vfsi::host

int main(int count, char** arguments) {
  vfsi::kernel::return_freed_memory();
  try {
    return vfsi::host::obey(vfsi::host::parse_command_line(count, arguments));
  } catch (const vfsi::kernel::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    std::fputs("error: out of memory; use fewer cells or bodies\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
  }
  return 1;
}

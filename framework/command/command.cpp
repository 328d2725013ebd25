// What vfsi-host does with its command line.
#include <fmt/format.h>
#include <vfsi/run.h>

#include <cstdio>
#include <cstring>

#include "command/check_plugin.hpp"
#include "command/command_line.hpp"
#include "command/manual.hpp"
#include "command/new_plugin.hpp"
#include "command/schema.hpp"
#include "run/check.hpp"
#include "schedule/arithmetic_modes.hpp"
#include "state/memory.hpp"

namespace vfsi::command {
namespace {

using namespace kernel;

int print(const std::string& text) { return std::fputs(text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0 ? 0 : 1; }

Catalog installed_types(const Command& command) {
  Catalog catalog;
  catalog.search(SearchPath::standard(command.plugin_paths));
  return catalog;
}

/// Returns the signal that has stopped it, or 0.
int step_to_end(Run& run, Log& log, int (*request)()) {
  Progress progress(log, run.clock());
  run.begin();
  while (!run.has_ended()) {
    const int wanted = request != nullptr ? request() : 0;
    wanted != 0 ? run.save() : run.save_if_due();
    if (wanted > 0) return wanted;
    run.step(run.clock().end);
    progress.update(run.timeline().reason());
  }
  run.write_last_records();
  return 0;
}

int run_whole(const Setup& setup, const RunOptions& options, Log& log, int (*request)()) {
  if (request != nullptr) request();
  Run run(setup, options, log);
  int signal = 0;
  try {
    signal = step_to_end(run, log, request);
  } catch (const std::exception& error) {
    log.error(error.what());
    run.close("");
    return 1;
  }
  if (signal == 0) return run.close("finished").empty() ? 0 : 1;
  run.close(fmt::format("stopped by a signal ({})", strsignal(signal)), "; go on with --resume");
  return 128 + signal;
}

int simulate(const Command& command, int (*request)()) {
  ReadOptions options;
  options.settings = command.settings;
  options.search_path = SearchPath::standard(command.plugin_paths);
  options.picture = command.action == Command::Action::check;
  const std::unique_ptr<Setup> setup = read_setup(Document::read(command.operands[0]), options);
  Log log(command.quiet ? Log::Verbosity::quiet : Log::Verbosity::normal);
  for (const std::string& note : setup->notes) log.inform(note);
  if (command.action == Command::Action::run) return run_whole(*setup, command.run, log, request);
  check(*setup, command.run, log);
  return 0;
}

int obey(const Command& command, int (*request)()) {
  using Action = Command::Action;
  switch (command.action) {
    case Action::run:
    case Action::check:
      return simulate(command, request);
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
}  // namespace vfsi::command

int vfsi_command(int count, const char* const* arguments, int (*request)()) {
  const vfsi::kernel::ArithmeticModes modes;
  vfsi::kernel::return_freed_memory();
  try {
    return vfsi::command::obey(vfsi::command::parse_command_line(count, arguments), request);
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

// The command line of vfsi-host.
#pragma once

#include <string>

#include "input/words.hpp"
#include "run/run.hpp"

namespace vfsi::command {

struct Command {
  enum class Action { run, check, list, describe, schema, reference, new_plugin, check_plugin, version, help };

  Action action = Action::run;
  kernel::Words operands;  // the file, the type, the library, or the kind and the folder
  kernel::Words settings, plugin_paths;
  kernel::RunOptions run;
  bool quiet = false;
};

/// Throws InputError.
Command parse_command_line(int count, const char* const* arguments);

std::string help_text();

/// Throws the InputError of a fault in the command, which has no place in a file.
[[noreturn]] void refuse(const std::string& what);

}  // namespace vfsi::command

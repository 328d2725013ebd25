#include "command/command_line.hpp"

#include <fmt/format.h>

#include <boost/program_options.hpp>
#include <sstream>

namespace vfsi::command {
namespace po = boost::program_options;
using kernel::Words;
using Action = Command::Action;

namespace {

constexpr int most_threads = 1024;

struct Mode {
  const char* option;
  Action action;
  Words operands;
  const char* summary;
};

const std::vector<Mode>& modes() {
  static const std::vector<Mode> all{
      {"check", Action::check, {"FILE"}, "read FILE, print what a run would do and draw its set-up"},
      {"list", Action::list, {}, "list the types that a pipeline file can name"},
      {"describe", Action::describe, {"TYPE"}, "show the attributes of a TYPE or an element"},
      {"schema", Action::schema, {}, "print an XML schema, for editors"},
      {"reference", Action::reference, {}, "print all elements and types as Markdown"},
      {"new-plugin", Action::new_plugin, {"KIND", "DIR"}, "write a working project for a plugin of a KIND into DIR"},
      {"check-plugin", Action::check_plugin, {"LIBRARY"}, "test a LIBRARY's declarations, and the physics of its laws"},
      {"version", Action::version, {}, "print the version"},
      {"help", Action::help, {}, "print this text"}};
  return all;
}

po::options_description options() {
  po::options_description running("Options", 100);
  auto add = running.add_options();
  add("set", po::value<Words>()->value_name("NAME=VALUE"), "change a parameter (n=512) or an attribute (time.end=0.5)");
  add("output", po::value<std::string>()->value_name("DIR"), "the run's folder; by default the next free out/NAME");
  add("threads", po::value<int>()->value_name("N"), "by default OMP_NUM_THREADS, or all cores that it may use");
  add("plugin-path", po::value<Words>()->value_name("DIR"), "also load the libraries in DIR");
  add("resume", "go on from the folder's checkpoint, or begin if it has none");
  add("overwrite", "replace the run that the folder holds");
  add("checkpoint-every", po::value<double>()->value_name("SECONDS"),
      "wall-clock time between checkpoints; by default 600");
  add("quiet", "print only warnings and errors");
  po::options_description others("In place of a run", 100);
  for (const Mode& mode : modes()) others.add_options()(mode.option, mode.summary);
  return po::options_description(100).add(running).add(others);
}

po::variables_map parse(int count, const char* const* arguments, Words& operands) {
  const po::options_description known = options();
  po::variables_map given;
  try {
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const auto short_help = [](const std::string& word) {
      return std::pair<std::string, std::string>(word == "-h" ? "help" : "", "");
    };
    const po::parsed_options parsed =
        po::command_line_parser(count, arguments).options(known).style(style).extra_parser(short_help).run();
    po::store(parsed, given);
    operands = po::collect_unrecognized(parsed.options, po::include_positional);
  } catch (const po::unknown_option& error) {
    Words names;
    for (const auto& option : known.options()) names.push_back(fmt::format("--{}", option->long_name()));
    const Words near = kernel::near_words(error.get_option_name(), names);
    refuse(fmt::format("unknown option '{}'; {}", error.get_option_name(),
                       near.empty() ? "see --help" : "did you mean " + kernel::alternatives(near) + "?"));
  } catch (const po::error& error) {
    refuse(fmt::format("{}; see --help", error.what()));
  }
  return given;
}

void read_run_options(const po::variables_map& given, kernel::RunOptions& run) {
  if (given.count("output") != 0) {
    run.folder = given["output"].as<std::string>();
    if (run.folder.empty()) refuse("--output is empty; name a folder");
  }
  if (given.count("threads") != 0) {
    run.threads = given["threads"].as<int>();
    if (run.threads < 1 || run.threads > most_threads)
      refuse(fmt::format("--threads is {}; write 1 to {}", run.threads, most_threads));
  }
  if (given.count("checkpoint-every") != 0) {
    run.checkpoint_seconds = given["checkpoint-every"].as<double>();
    if (!(run.checkpoint_seconds >= 0)) refuse("--checkpoint-every is negative; write a number of seconds");
  }
  if (given.count("resume") != 0 && given.count("overwrite") != 0)
    refuse("--resume and --overwrite exclude each other; keep one");
  if (given.count("resume") != 0) run.policy = kernel::RunFolder::Policy::resume;
  if (given.count("overwrite") != 0) run.policy = kernel::RunFolder::Policy::overwrite;
}

}  // namespace

void refuse(const std::string& what) { throw kernel::InputError(kernel::Location(), what); }

Command parse_command_line(int count, const char* const* arguments) {
  Command command;
  const po::variables_map given = parse(count, arguments, command.operands);
  const Mode* chosen = nullptr;
  for (const Mode& mode : modes()) {
    if (given.count(mode.option) == 0) continue;
    if (chosen != nullptr && mode.action != Action::help)
      refuse(fmt::format("--{} and --{} exclude each other; keep one", chosen->option, mode.option));
    chosen = &mode;
  }
  command.action = chosen != nullptr ? chosen->action : Action::run;
  const Words wanted = chosen != nullptr ? chosen->operands : Words{"FILE"};
  if (command.action != Action::help && command.operands.size() > wanted.size()) {
    const std::string& extra = command.operands[wanted.size()];
    refuse(fmt::format("'{}' is one argument too many; {}", extra,
                       extra.find('=') != std::string::npos ? "put --set before each setting" : "see --help"));
  }
  if (command.operands.size() < wanted.size()) {
    refuse(chosen == nullptr
               ? "no pipeline file is named; write vfsi-host FILE, or see --help"
               : fmt::format("an argument is missing; write --{} {}", chosen->option, kernel::joined(wanted, " ")));
  }
  if (given.count("set") != 0) command.settings = given["set"].as<Words>();
  if (given.count("plugin-path") != 0) command.plugin_paths = given["plugin-path"].as<Words>();
  command.quiet = given.count("quiet") != 0;
  read_run_options(given, command.run);
  return command;
}

std::string help_text() {
  std::ostringstream text;
  text << "Usage: vfsi-host FILE [OPTION]...\n";
  for (const Mode& mode : modes()) {
    text << "       vfsi-host --" << mode.option << (mode.operands.empty() ? "" : " ")
         << kernel::joined(mode.operands, " ") << "\n";
  }
  text << "\nSimulates the rigid and soft bodies of the pipeline FILE in 2D viscous flow.\n"
       << options() << "\nExit status: 0 done, 1 the run failed, 2 bad input, 128 + the signal when stopped.\n";
  return text.str();
}

}  // namespace vfsi::command

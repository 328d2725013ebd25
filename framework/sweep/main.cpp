// vfsi-sweep: runs one pipeline file with many settings.
#include <algorithm>
#include <boost/program_options.hpp>
#include <iostream>
#include <map>

#include "bad_input.hpp"
#include "runner.hpp"
#include "slurm_queue.hpp"
#include "summary.hpp"

namespace vfsi::sweep {
namespace {

namespace po = boost::program_options;
using Words = std::vector<std::string>;

po::options_description documented_options() {
  po::options_description options("Options", 110);
  const auto words = [](const char* name) { return po::value<Words>()->value_name(name)->default_value({}, ""); };
  const auto path = [](const char* name) { return po::value<std::string>()->value_name(name)->default_value("", ""); };
  const auto integer = [](const char* name) { return po::value<int>()->value_name(name); };
  auto add = options.add_options();
  add("vary", words("NAME=A,B,..."), "a parameter or attribute and its values; several give all combinations");
  add("table", path("CSV"), "a row of names, and then a row for each case");
  add("set", words("NAME=VALUE"), "the same in every case");
  add("output", path("DIR"), "the sweep's folder; out/STEM-sweep for STEM.xml by default");
  add("jobs", integer("N"), "cases at a time; by default enough to fill the cores");
  add("threads", integer("N"), "threads for each case; by default the cores that are left");
  add("plugin-path", words("DIR"), "another folder of plugins");
  add("case", integer("K"), "run only case K, counted from 0, as a task of a job array does");
  add("redo-changed", "run again the cases whose file or --set has changed; the old runs go to replaced/");
  add("list", "print each case's number, status and name, and run nothing");
  add("summary", "write summary.csv and overlay.html, and run nothing");
  add("quiet", "print only failures");
  add("version", "print the version");
  add("help", "print this");
  return options;
}

po::variables_map read_command_line(int count, char** words) {
  po::options_description options = documented_options();
  options.add_options()("file", po::value<std::string>());
  po::positional_options_description positional;
  positional.add("file", 1);
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  po::variables_map given;
  try {
    po::store(po::command_line_parser(count, words).options(options).positional(positional).style(style).run(), given);
  } catch (const po::error& error) {
    throw BadInput(std::string(error.what()) + "; see vfsi-sweep --help");
  }
  return given;
}

/// 0 if it is not given.
int positive_option(const po::variables_map& given, const std::string& name) {
  if (!given.contains(name)) return 0;
  if (given[name].as<int>() < 1) throw BadInput("--" + name + " is less than 1; give 1 or more, or leave it out");
  return given[name].as<int>();
}

std::unique_ptr<Queue> make_queue(const po::variables_map& given, const Sweep& sweep, const Store& store) {
  const int count = static_cast<int>(sweep.cases.size());
  if (given.contains("case")) {
    const int number = given["case"].as<int>();
    if (number < 0 || number >= count) {
      throw BadInput("there is no case " + std::to_string(number) + "; give 0 to " + std::to_string(count - 1));
    }
    return std::make_unique<Queue>(number, number + 1);
  }
  if (is_slurm_task()) return make_slurm_queue(sweep, store);
  if (!is_mpi_rank()) return std::make_unique<Queue>(0, count);
  if (given.contains("jobs")) throw BadInput("each MPI rank runs one case at a time; leave out --jobs");
  return make_mpi_queue(count);
}

using Tally = std::map<Status, int>;

Tally tally_of(const Sweep& sweep, const Store& store) {
  Tally tally;
  for (const Case& item : sweep.cases) ++tally[store.status(item)];
  return tally;
}

void summarize(const Sweep& sweep, const Store& store, bool quiet) {
  write_summary(sweep, store);
  if (quiet) return;
  std::string counts;
  for (const auto& [status, count] : tally_of(sweep, store)) {
    counts.append(counts.empty() ? "" : ", ").append(std::to_string(count)).append(" ").append(name_of(status));
  }
  std::cout << counts << "; summary.csv and overlay.html are in " << store.folder().string() << '\n';
}

int run(const po::variables_map& given, const Sweep& sweep, const Store& store) {
  const int count = static_cast<int>(sweep.cases.size());
  const bool single = given.contains("case");
  RunOptions options{positive_option(given, "jobs"), positive_option(given, "threads"),
                     given["plugin-path"].as<Words>(), given.contains("redo-changed"), given.contains("quiet")};
  const std::unique_ptr<Queue> queue = make_queue(given, sweep, store);

  // Whole cases side by side use cores better than threads within a case do.
  const bool one_at_a_time = single || (options.jobs == 0 && (is_mpi_rank() || is_slurm_task()));
  const int most_jobs = one_at_a_time ? 1 : std::max(count - tally_of(sweep, store)[Status::done], 1);
  if (options.jobs == 0) options.jobs = queue->cores() / std::max(options.threads, 1);
  options.jobs = std::clamp(options.jobs, 1, most_jobs);
  if (options.threads == 0) options.threads = std::max(queue->cores() / options.jobs, 1);

  const int signal = run_cases(sweep, store, *queue, options);
  if (!queue->leads()) return 0;
  Tally tally = tally_of(sweep, store);
  // In a job array, only the last task to end reads all the series.
  if (!single || tally[Status::waiting] + tally[Status::unfinished] == 0) summarize(sweep, store, options.quiet);
  if (signal != 0) return 128 + signal;
  if (single) return store.status(sweep.cases[given["case"].as<int>()]) == Status::done ? 0 : 1;
  return tally[Status::done] == count ? 0 : 1;
}

int obey(const po::variables_map& given) {
  if (given.contains("help")) {
    std::cout << "Usage: vfsi-sweep FILE [--vary NAME=A,B,...]... [--table CSV] [OPTION]...\n\n"
                 "Runs a pipeline file once for each case: on this machine's cores, or on the ranks of mpirun or\n"
                 "srun. The same command again skips what is done and resumes what was cut off.\n\n"
              << documented_options();
    return 0;
  }
  if (given.contains("version")) {
    std::cout << "vfsi-sweep " VFSI_VERSION "\n";
    return 0;
  }
  if (!given.contains("file")) throw BadInput("no pipeline file is named; see vfsi-sweep --help");

  const Sweep sweep = plan_sweep(given["file"].as<std::string>(), given["table"].as<std::string>(),
                                 given["vary"].as<Words>(), given["set"].as<Words>());
  const auto& output = given["output"].as<std::string>();
  const Store store(output.empty() ? "out/" + sweep.pipeline.stem().string() + "-sweep" : output, sweep);
  if (given.contains("list")) {
    for (const Case& item : sweep.cases) {
      std::cout << item.number << '\t' << name_of(store.status(item)) << '\t' << item.name << '\n';
    }
    return 0;
  }
  if (given.contains("summary")) {
    store.create_folders();
    summarize(sweep, store, given.contains("quiet"));
    return 0;
  }
  return run(given, sweep, store);
}

}  // namespace
}  // namespace vfsi::sweep

int main(int count, char** words) {
  try {
    return vfsi::sweep::obey(vfsi::sweep::read_command_line(count, words));
  } catch (const std::exception& error) {
    std::cerr << "vfsi-sweep: " << error.what() << '\n';
    return dynamic_cast<const vfsi::sweep::BadInput*>(&error) != nullptr ? 2 : 1;
  }
}

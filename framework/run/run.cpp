#include "run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "io/file_service.hpp"
#include "run/checkpoints.hpp"
#include "run/progress.hpp"
#include "run/recorder.hpp"
#include "run/signals.hpp"

namespace vfsi::kernel {
namespace {

class Run {
 public:
  /// The folder is touched only once the input is known to be good.
  Run(const Setup& setup, const RunOptions& options, Log& log)
      : setup_(setup),
        options_(options),
        log_(log),
        timeline_(setup),
        scheduler_(setup, log, options.threads),
        recorder_(scheduler_, timeline_),
        folder_(options.folder, setup.name, options.policy),
        checkpoints_(scheduler_.state(), timeline_, recorder_, folder_),
        files_(folder_) {}

  int execute() {
    open();
    starting_seconds_ = watch_.seconds();
    for (const Scheduler::Stage& stage : scheduler_.stages()) starting_seconds_ -= stage.participant->seconds();
    for (const Participant* output : scheduler_.outputs()) starting_seconds_ -= output->seconds();
    int status = 0;
    try {
      status = step_to_end();
      wait_for([] {});
    } catch (const std::exception& error) {
      log_.error(error.what());
      status = 1;
    }
    return close(status);
  }

 private:
  const vfsi_clock& clock() const { return scheduler_.state().clock; }

  void open() {
    try {
      files_.perform([&] {
        resumed_ = options_.policy == RunFolder::Policy::resume && checkpoints_.restore(log_);
        folder_.replace("pipeline.xml", setup_.text);
        log_.keep_in(folder_.claim(RunFolder::log_name));
      });
    } catch (const std::runtime_error& error) {
      throw InputError(Location(), error.what());
    }
    scheduler_.surroundings().files = &files_;

    const vfsi_simulation& view = *scheduler_.view();
    const Box box = Box::of(view.grid->box);
    log_.note(fmt::format("VFSI {}, plugin ABI {}, built with {}", VFSI_VERSION, VFSI_ABI_VERSION, __VERSION__));
    for (const auto& list : {setup_.stages, setup_.outputs}) {
      for (const Instance* instance : list) {
        log_.note(fmt::format("{} '{}' from {}", instance->type->raw->kind, instance->type->raw->name,
                              instance->type->library.string()));
      }
    }
    log_.inform(fmt::format("{}: {} x {} cells, {} {}, to t = {:.6g}, on {} thread{}", setup_.name, box.nx(), box.ny(),
                            view.body_count, view.body_count == 1 ? "body" : "bodies", clock().end, view.threads,
                            view.threads == 1 ? "" : "s"));
    if (!resumed_) return;
    saved_step_ = clock().step;
    log_.inform(fmt::format("resuming at step {}, t = {:.6g}", clock().step, clock().time));
  }

  /// The state is that of a record at the top of each turn.
  int step_to_end() {
    Progress progress(log_, clock());
    if (!resumed_) reach_record();
    while (!timeline_.has_reached(clock(), clock().end)) {
      const int signal = stop_signal();
      if (signal != 0 || take_checkpoint_request() || since_checkpoint_.seconds() >= options_.checkpoint_seconds)
        save();
      if (signal != 0) return 128 + signal;
      scheduler_.advance(timeline_.choose(clock(), clock().end, scheduler_.stable_limit(), log_));
      ++steps_[clock().implicit];
      reach_record();
      progress.update(timeline_.reason());
    }
    // Records that only the end calls for come after the checkpoint, so that an extended run does not keep them.
    save();
    recorder_.write_rest();
    return 0;
  }

  void save() {
    if (std::exchange(saved_step_, clock().step) == clock().step) return;
    scheduler_.require_finite();
    wait_for([&] { checkpoints_.save(); });
    log_.note(fmt::format("checkpoint at step {}, t = {:.6g}", clock().step, clock().time));
    since_checkpoint_ = {};
  }

  /// Has the writer thread do the job, after all that it has yet to write.
  void wait_for(std::function<void()> job) {
    const Stopwatch waiting;
    files_.perform(std::move(job));
    waiting_seconds_ += waiting.seconds();
  }

  void reach_record() {
    scheduler_.complete_state();
    recorder_.write_due();
  }

  int close(int status) {
    report_scheme();
    report_times();
    const std::string moment =
        fmt::format("t = {:.6g} after {} steps and {}", clock().time, clock().step, duration_text(watch_.seconds()));
    if (status == 0) log_.inform("finished at " + moment);
    if (status > 1)
      log_.inform(fmt::format("stopped by a signal ({}) at {}; go on with --resume", strsignal(status - 128), moment));

    files_.writer().forgive();
    Words failures = recorder_.finish();
    if (const vfsi_error error = detail::guarded([&] { files_.finish(); }); error != nullptr && failures.empty())
      failures.emplace_back(error);
    for (const std::string& failure : failures) log_.error(failure);
    log_.inform(fmt::format("the output is in {}", folder_.path().string()));
    return status == 0 && !failures.empty() ? 1 : status;
  }

  void report_scheme() {
    const std::int64_t steps = steps_[0] + steps_[1];
    if (steps == 0) return;
    log_.inform(fmt::format("scheme: {} explicit and {} implicit steps", steps_[0], steps_[1]));
    for (const Scheduler::Stage& stage : scheduler_.stages()) {
      if (stage.participant->iterations == 0) continue;
      log_.inform(fmt::format("iterations in {}: {:.2f} a step", stage.participant->name(),
                              static_cast<double>(stage.participant->iterations) / static_cast<double>(steps)));
    }
  }

  void report_times() {
    const double total = watch_.seconds();
    double rest = total;
    const auto report = [&](const std::string& name, double seconds) {
      log_.inform(fmt::format("time in {}: {:.3f} s, {:.1f}%", name, seconds, 100 * seconds / total));
      rest -= seconds;
    };
    report("start-up", starting_seconds_);
    for (const Scheduler::Stage& stage : scheduler_.stages())
      report(stage.participant->name(), stage.participant->seconds());
    for (const Participant* output : scheduler_.outputs()) report(output->name(), output->seconds());
    report("checkpoints and last writes", waiting_seconds_);
    report("kernel", std::max(rest, 0.0));
    log_.note("peak memory: " + bytes_text(peak_memory()));
  }

  Stopwatch watch_;
  const Setup& setup_;
  const RunOptions& options_;
  Log& log_;
  Timeline timeline_;
  Scheduler scheduler_;
  Recorder recorder_;
  RunFolder folder_;
  Checkpoints checkpoints_;
  FileService files_;
  double starting_seconds_ = 0, waiting_seconds_ = 0;  // beside what stages and outputs count
  std::array<std::int64_t, 2> steps_{};                // explicit and implicit
  bool resumed_ = false;
  Stopwatch since_checkpoint_;
  std::int64_t saved_step_ = -1;
};

}  // namespace

int run(const Setup& setup, const RunOptions& options, Log& log) {
  catch_signals();
  return Run(setup, options, log).execute();
}

}  // namespace vfsi::kernel

// A run: its state, its steps and records, and its folder if it has one.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "io/file_service.hpp"
#include "run/arrival.hpp"
#include "run/checkpoints.hpp"
#include "run/end_condition.hpp"
#include "run/progress.hpp"
#include "run/stepper.hpp"

namespace vfsi::kernel {

struct RunOptions {
  std::filesystem::path folder;  // empty for the default
  RunFolder::Policy policy = RunFolder::Policy::refuse;
  int threads = 0;
  double checkpoint_seconds = 600;
  bool writes = true;  // or else it has no folder, and outputs with no files of their own are muted
};

/// Between calls its state is that of a record. They throw std::runtime_error.
class Run {
 public:
  /// Throws InputError. The folder is touched only once the input is known to be good.
  Run(const Setup& setup, const RunOptions& options, Log& log);

  /// Reaches the first record, unless the run was resumed.
  void begin();
  bool has_reached(double time) const { return timeline_.has_reached(clock(), time); }
  /// At the end of time, or sooner if the file asks only for the steady state or has a condition to end on.
  bool has_ended() const { return has_reached(clock().end) || (arrival_ && arrival_->has_arrived()) || is_until_met(); }
  bool is_until_met() const { return until_ && until_->is_met(); }
  /// Judges that condition, at a state that is new.
  void judge_until();
  /// One step, which does not pass `end`.
  void step(double end);
  /// Writes a checkpoint: now, or if it is time for one.
  void save();
  void save_if_due();
  /// At the end of time.
  void write_last_records();
  /// Completes the folder, gives it up, and returns the outputs' failures. `outcome` is for the log, and may be empty.
  Words close(const std::string& outcome, const std::string& advice = {});

  const vfsi_clock& clock() const { return scheduler_.state().clock; }
  Scheduler& scheduler() { return scheduler_; }
  Timeline& timeline() { return timeline_; }
  Stepper& stepper() { return stepper_; }
  Recorder& recorder() { return recorder_; }
  /// Null if there is no folder.
  FileSink* files() { return disk_ ? &disk_->files : nullptr; }

 private:
  struct Disk {
    RunFolder folder;
    Checkpoints checkpoints;
    FileService files{folder};

    explicit Disk(Run& run);
  };

  void open(Disk& disk);
  /// Has the writer thread do the job, after all that it has yet to write.
  void wait_for(std::function<void()> job);
  void reach_record();
  void report_scheme();
  void report_times();

  Stopwatch watch_;
  const Setup& setup_;
  RunOptions options_;
  Log& log_;
  Timeline timeline_;
  Scheduler scheduler_;
  Stepper stepper_;
  Recorder recorder_;
  std::optional<Arrival> arrival_;
  std::optional<EndCondition> until_;
  std::unique_ptr<Disk> disk_;
  double starting_seconds_ = 0, waiting_seconds_ = 0;  // beside what stages and outputs count
  std::array<std::int64_t, 2> steps_{};                // explicit and implicit
  std::map<std::string, std::int64_t> steps_by_limit_;
  bool resumed_ = false;
  Stopwatch since_checkpoint_;
  std::int64_t saved_step_ = -1;
};

}  // namespace vfsi::kernel

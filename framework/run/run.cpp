#include "run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace vfsi::kernel {

Run::Disk::Disk(Run& run)
    : folder(run.options_.folder, run.setup_.name, run.options_.policy),
      checkpoints(run.scheduler_.state(), run.timeline_, run.recorder_, folder) {}

Run::Run(const Setup& setup, const RunOptions& options, Log& log)
    : setup_(setup),
      options_(options),
      log_(log),
      timeline_(setup),
      scheduler_(setup, log, options.threads),
      stepper_(scheduler_, timeline_),
      recorder_(scheduler_, timeline_),
      arrival_(setup.time.steady ? std::make_optional<Arrival>(scheduler_.state(), scheduler_.drives()) : std::nullopt),
      until_(setup.time.until ? std::make_optional<EndCondition>(scheduler_) : std::nullopt),
      disk_(options.writes ? std::make_unique<Disk>(*this) : nullptr) {
  if (disk_) open(*disk_);
  starting_seconds_ = watch_.seconds();
  for (const Scheduler::Stage& stage : scheduler_.stages()) starting_seconds_ -= stage.participant->seconds();
  for (const Participant* output : scheduler_.outputs()) starting_seconds_ -= output->seconds();
}

void Run::open(Disk& disk) {
  try {
    disk.files.perform([&] {
      resumed_ = options_.policy == RunFolder::Policy::resume && disk.checkpoints.restore(log_);
      disk.folder.replace("pipeline.xml", setup_.text);
      log_.keep_in(disk.folder.claim(RunFolder::log_name));
    });
  } catch (const std::runtime_error& error) {
    throw InputError(Location(), error.what());
  }
  scheduler_.surroundings().files = &disk.files;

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

void Run::begin() {
  for (Recorder::Output& output : recorder_.outputs()) output.muted = !disk_ && output.participant->files == nullptr;
  if (resumed_) return judge_until();
  stepper_.begin();
  reach_record();
}

void Run::step(double end) {
  stepper_.step(end);
  ++steps_[clock().implicit];
  ++steps_by_limit_[timeline_.reason()];
  reach_record();
}

void Run::reach_record() {
  if (arrival_ && arrival_->look(Threads(scheduler_.view()))) stepper_.note_change();
  if (recorder_.write_due()) stepper_.note_measure();
  judge_until();
}

void Run::judge_until() {
  if (!until_) return;
  scheduler_.measure();
  stepper_.note_measure();
  until_->look();
}

void Run::save() {
  if (!disk_ || std::exchange(saved_step_, clock().step) == clock().step) return;
  scheduler_.require_finite();
  wait_for([&] { disk_->checkpoints.save(); });
  log_.note(fmt::format("checkpoint at step {}, t = {:.6g}", clock().step, clock().time));
  since_checkpoint_ = {};
}

void Run::save_if_due() {
  if (disk_ && since_checkpoint_.seconds() >= options_.checkpoint_seconds) save();
}

/// Records that only the end calls for come after the checkpoint, so that an extended run does not keep them.
void Run::write_last_records() {
  if (is_until_met()) {
    log_.inform(fmt::format("'until' is true at t = {:.6g}", clock().time));
  } else if (arrival_ && arrival_->has_arrived()) {
    log_.inform(fmt::format("the flow is steady at t = {:.6g}", clock().time));
  } else if (arrival_) {
    log_.warn("the flow is not yet steady at the end; raise 'end' in <time>, or remove 'steady' if it never settles");
  }
  if (arrival_ || is_until_met()) scheduler_.give_warnings();
  save();
  recorder_.write_rest();
  if (disk_) wait_for([] {});
}

void Run::wait_for(std::function<void()> job) {
  const Stopwatch waiting;
  disk_->files.perform(std::move(job));
  waiting_seconds_ += waiting.seconds();
}

Words Run::close(const std::string& outcome, const std::string& advice) {
  if (!disk_) return {};
  report_scheme();
  report_times();
  if (!outcome.empty()) {
    log_.inform(fmt::format("{} at t = {:.6g} after {} steps and {}{}", outcome, clock().time, clock().step,
                            duration_text(watch_.seconds()), advice));
  }
  disk_->files.writer().forgive();
  Words failures = recorder_.finish();
  if (const vfsi_error error = detail::guarded([&] { disk_->files.finish(); }); error != nullptr && failures.empty())
    failures.emplace_back(error);
  for (const std::string& failure : failures) log_.error(failure);
  log_.inform(fmt::format("the output is in {}", disk_->folder.path().string()));
  scheduler_.surroundings().files = nullptr;
  disk_.reset();
  return failures;
}

void Run::report_scheme() {
  const std::int64_t steps = steps_[0] + steps_[1];
  if (steps == 0) return;
  log_.inform(fmt::format("scheme: {} explicit and {} implicit steps", steps_[0], steps_[1]));
  for (const auto& [limit, count] : steps_by_limit_) log_.note(fmt::format("steps limited by {}: {}", limit, count));
  if (const std::int64_t failed = stepper_.failed(); failed > 0) {
    log_.inform(fmt::format("error control: {} {} rejected, and {} repeated from the last saved state", failed,
                            failed == 1 ? "step" : "steps", stepper_.repeated()));
  }
  for (const Scheduler::Stage& stage : scheduler_.stages()) {
    for (const auto& [name, amount] : stage.participant->work)
      log_.note(fmt::format("{} in {}: {:.0f}", name, stage.participant->name(), amount));
    if (stage.participant->iterations == 0) continue;
    log_.inform(fmt::format("iterations in {}: {:.2f} a step", stage.participant->name(),
                            static_cast<double>(stage.participant->iterations) / static_cast<double>(steps)));
  }
}

void Run::report_times() {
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

}  // namespace vfsi::kernel

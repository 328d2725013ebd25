#include "run/stepper.hpp"

#include <algorithm>
#include <utility>

#include "run/state_bytes.hpp"

namespace vfsi::kernel {
namespace {

using Mode = StepMessages::Mode;

/// Each is at most half as long as the one before, and mostly a tenth. What then still fails is a jump.
constexpr int most_attempts = 12;
constexpr double cut_after_fault = 0.1, most_cut = 1e-4;
/// About what it costs to save the state, in steps.
constexpr double saving = 0.2;
constexpr int most_between_saves = 128;
/// Explicit steps are so short that nothing to warn of comes and goes within so many, and looking costs half of one.
constexpr int between_warnings = 16;
/// An implicit term differs a little from its explicit form. The flow takes so many steps to get over the change.
constexpr int settling_steps = 8;

bool has_state(const Participant* output) {
  return output->has_columns ||
         std::ranges::any_of(output->uses, [](const FieldUse& use) { return use.access.mode != VFSI_READS; });
}

}  // namespace

Stepper::Stepper(Scheduler& scheduler, Timeline& timeline)
    : scheduler_(scheduler),
      timeline_(timeline),
      state_(scheduler.state()),
      estimate_(state_),
      estimates_(!state_.setup().time.step && !state_.signals.empty()) {
  taken_.reserve(most_between_saves);
}

void Stepper::begin() {
  scheduler_.complete_state();
  if (estimates_) scheduler_.show_signals();
  estimate_.look();
  scheduler_.give_warnings();
}

void Stepper::step(double end) {
  if (estimates_ && state_.clock.step == 0 && state_.clock.end > 0) end = std::min(end, state_.clock.end);
  StepMessages& messages = scheduler_.surroundings().messages;
  // This many steps between saves make least the sum of saving and of repeating.
  const auto since = static_cast<double>(taken_.size());
  if (!estimates_ || !estimate_.follows_any()) {
    note_change();
  } else if (saved_.empty() || since >= most_between_saves || since * since > 2 * saving * static_cast<double>(calm_)) {
    save();
  }
  for (int count = 1;; ++count) {
    double cut = HUGE_VAL;
    double reach = 1;
    try {
      const bool accurate = attempt(end, Mode::hold);
      if (accurate && count == 1) break;
      // A motion that sets in has no speed to limit its first step, which may then have gone too far.
      reach = std::min(scheduler_.gather_limits().longest() / state_.clock.dt, 1.0);
      if (reach < 0.5) cut = 0.5 * std::sqrt(reach) * state_.clock.dt;
      if ((accurate && reach >= 0.5) || count >= most_attempts) break;
    } catch (const StepFailure& error) {
      if (!may_try_again(error)) {
        messages.set(Mode::pass);
        throw;
      }
      cut = cut_after_fault * state_.clock.dt;
    }
    messages.set(Mode::drop);
    go_back(cut, reach);
    messages.set(Mode::pass);
  }
  messages.set(Mode::pass);
  if (!saved_.empty()) taken_.push_back({end});
  ++calm_;
  conclude();
}

/// A step that is far too long may break down before its error is known. If shorter ones do too, the cause is another.
bool Stepper::may_try_again(const StepFailure& error) {
  if (saved_.empty() || !has_chosen_ || error.culprit == nullptr || !error.culprit->expects_repeats()) return false;
  if (began_ >= faulty_until_) {
    faulty_dt_ = state_.clock.dt;
    faulty_until_ = began_ + state_.clock.dt;
  }
  return state_.clock.dt > most_cut * faulty_dt_;
}

void Stepper::conclude() {
  const vfsi_clock& clock = state_.clock;
  const bool after_jump = clock.last_jump > 0 && clock.step < clock.last_jump + 3;
  if (clock.implicit != 0 || after_jump || clock.step % between_warnings == 0 ||
      timeline_.has_reached(clock, clock.end))
    scheduler_.give_warnings();
  if (!scheduler_.update_presence()) return;
  note_change();
  timeline_.begin_anew(clock);
  state_.clock.last_jump = clock.step + 1;
}

void Stepper::expect_jump() {
  vfsi_clock& clock = state_.clock;
  if (clock.last_jump <= clock.step) scheduler_.give_warnings();
  clock.last_jump = clock.step + 1;
  timeline_.begin_anew(clock);
}

void Stepper::note_measure() {
  for (Participant* output : scheduler_.outputs()) {
    if (std::exchange(output->has_written, false) && has_state(output)) note_change();
  }
  if (!taken_.empty()) taken_.back().measured = true;
}

bool Stepper::attempt(double end, Mode mode) {
  has_chosen_ = false;
  began_ = state_.clock.time;
  const Step step = timeline_.choose(state_.clock, end, scheduler_.gather_limits(), estimate_.next_step(),
                                     scheduler_.drives(), scheduler_.surroundings().log);
  has_chosen_ = true;
  if (step.breaks) expect_jump();
  scheduler_.surroundings().messages.set(mode);
  scheduler_.advance(step);
  scheduler_.complete_state();
  if (!estimates_) return true;
  scheduler_.surroundings().excused = false;
  scheduler_.show_signals();
  using enum ErrorEstimate::Rigour;
  const bool settles = timeline_.scheme.steps > 0 && timeline_.scheme.steps <= settling_steps;
  return estimate_.look(step.breaks ? strict : (settles || scheduler_.surroundings().excused ? trusting : plain));
}

void Stepper::save() {
  saved_.clear();
  ByteWriter writer{saved_};
  each_part(state_, timeline_, writer, false);
  taken_.clear();
}

void Stepper::go_back(double longest, double reach) {
  const ErrorEstimate::Failures failures = estimate_.failures();
  state_.clock.advancing = 0;
  ByteReader reader{saved_};
  each_part(state_, timeline_, reader, false);
  ++state_.clock.restores;
  for (const auto& [end, measured] : taken_) {
    attempt(end, Mode::drop);
    conclude();
    if (measured) scheduler_.measure();
  }
  ++failed_;
  repeated_ += std::ssize(taken_);
  calm_ = 0;
  estimate_.allow_for(failures, reach);
  timeline_.last_limit = std::min(timeline_.last_limit, longest);
  save();
}

}  // namespace vfsi::kernel

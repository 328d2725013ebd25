#include "run/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace vfsi::kernel {

namespace {

bool summarizes(const Recorder::Output& output) { return output.participant->has_role(VFSI_SUMMARIZES); }

}  // namespace

Recorder::Recorder(Scheduler& scheduler, const Timeline& timeline) : scheduler_(scheduler), timeline_(timeline) {
  const Setup& setup = scheduler.state().setup();
  for (Participant* output : scheduler.outputs()) {
    if (&output->instance() != setup.present_row && &output->instance() != setup.present_view)
      outputs_.push_back({output, {}});
  }
  std::stable_partition(outputs_.begin(), outputs_.end(), std::not_fn(summarizes));
}

vfsi_error Recorder::call(Output& output,
                          vfsi_error (*vfsi_output::*method)(void*, const vfsi_simulation*, const vfsi_record*)) {
  const vfsi_record record{sizeof(vfsi_record), static_cast<int>(output.times.size()), output.times.data(),
                           scheduler_.state().column_list()};
  return output.participant->call(method, &record);
}

template <class IsDue>
bool Recorder::write(IsDue is_wanted) {
  const auto is_due = [&](const Output& output) { return !output.muted && is_wanted(output); };
  if (std::none_of(outputs_.begin(), outputs_.end(), is_due)) return false;
  const vfsi_clock& clock = scheduler_.state().clock;
  scheduler_.require_finite();
  scheduler_.measure();
  for (Output& output : outputs_) {
    if (!is_due(output)) continue;
    output.times.push_back(clock.time);
    output.participant->has_written = true;
    if (const vfsi_error error = call(output, &vfsi_output::write)) throw failure(clock, output.participant, error);
  }
  return true;
}

bool Recorder::write_due() {
  const vfsi_clock& clock = scheduler_.state().clock;
  const auto has_cadence = [](const Output& output) { return output.participant->instance().every.has_value(); };
  const auto on_cadence = [&](const Output& output) {
    const std::optional<double>& every = output.participant->instance().every;
    return every && (*every == 0 || timeline_.falls_on(clock, *every));
  };
  const bool every_step = std::none_of(outputs_.begin(), outputs_.end(), has_cadence) &&
                          !std::all_of(outputs_.begin(), outputs_.end(), summarizes);
  const bool led = clock.step == 0 || every_step || std::any_of(outputs_.begin(), outputs_.end(), on_cadence);
  return write([&](const Output& output) { return has_cadence(output) ? on_cadence(output) : led; });
}

void Recorder::write_rest() {
  const double time = scheduler_.state().clock.time;
  write([&](const Output& output) { return output.times.empty() || output.times.back() != time; });
}

void Recorder::write_on_demand(Participant& output) {
  const vfsi_clock& clock = scheduler_.state().clock;
  const vfsi_record record{sizeof(vfsi_record), 1, &clock.time, scheduler_.state().column_list()};
  scheduler_.measure();
  output.has_written = true;
  if (const vfsi_error error = output.call(&vfsi_output::write, &record)) throw failure(clock, &output, error);
}

Words Recorder::finish() {
  Words failures;
  for (Output& output : outputs_) {
    if (const vfsi_error error = output.muted ? nullptr : call(output, &vfsi_output::finish)) {
      failures.push_back(fmt::format("{}: {}", output.participant->label(), error));
    }
  }
  return failures;
}

}  // namespace vfsi::kernel

#include "schedule/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace vfsi::kernel {
namespace {

constexpr double most_growth = 1.5;
constexpr double growth_after_drive = 1.1;
constexpr double collapse = 1e-4;    // of the mean step so far
constexpr double most_steps = 1e12;  // no run would live to take more
constexpr double round_off = 1e-9;

}  // namespace

Timeline::Timeline(const Setup& setup) : time_(setup.time) {
  for (const Instance* output : setup.outputs) {
    if (output->every.value_or(0) <= 0) continue;
    if (time_.end > most_steps * *output->every) {
      throw InputError(output->location,
                       "'every' is too short for the run ever to end; lengthen it, or write 0 for every step");
    }
    intervals_.push_back(*output->every);
  }
  for (const BodySetup& body : setup.bodies) {
    if (body.enters > 0) entries_.push_back(body.enters);
  }
  for (const RodSetup& rod : setup.rods) {
    if (rod.enters > 0) entries_.push_back(rod.enters);
  }
  std::sort(entries_.begin(), entries_.end());
  if (!intervals_.empty()) shortest_ = *std::min_element(intervals_.begin(), intervals_.end());
}

/// Times this close are one. It is far below a step, so that only one step ends on each record.
double Timeline::tolerance(const vfsi_clock& clock) const {
  return std::min(1e-6 * shortest_, 1e-3 * clock.dt) + 2e-14 * clock.time;
}

bool Timeline::falls_on(const vfsi_clock& clock, double every) const {
  return std::abs(clock.time - std::round(clock.time / every) * every) <= tolerance(clock);
}

/// An end that falls on a record changes no step, so such a run can be extended to the bit.
double Timeline::next_record(const vfsi_clock& clock, double end) const {
  double next = std::numeric_limits<double>::infinity();
  for (const double every : intervals_)
    next = std::min(next, (std::floor((clock.time + tolerance(clock)) / every) + 1) * every);
  const auto entry = std::upper_bound(entries_.begin(), entries_.end(), clock.time + 1e-3 * clock.dt);
  if (entry != entries_.end() && *entry < next - 1e-3 * clock.dt - tolerance(clock)) next = *entry;
  return end < next - tolerance(clock) - 1e-14 * end ? end : next;
}

double Timeline::longest_step(const vfsi_clock& clock, const StepLimit& stable, Log& log) {
  const double mean = clock.step > 0 ? clock.time / static_cast<double>(clock.step) : 0;
  if (!(stable.dt > 0) || (!time_.step && stable.dt < collapse * mean)) {
    throw failure(clock, stable.stage,
                  fmt::format("the time step has collapsed to {} under the limit '{}', from a mean of {}; the run has "
                              "blown up, so lower cfl and lcfl in <time>, or use more cells",
                              to_text(stable.dt), stable.name, to_text(mean)));
  }
  double limit = last_limit = std::min(stable.dt, most_growth * last_limit);
  reason_ = limit < stable.dt ? "growth" : stable.name.c_str();
  if (time_.step) {
    limit = *time_.step;
    reason_ = "fixed step";
  }
  if (time_.max_step && *time_.max_step < limit) {
    limit = *time_.max_step;
    reason_ = "max-step";
  }
  if (limit > stable.dt * (1 + round_off) && !std::exchange(warned_, true)) {
    log.warn(
        fmt::format("at t = {} the fixed step {} is above the stable {} (limit '{}' of stage '{}'); lower or remove "
                    "'step' in <time> if the run blows up",
                    to_text(clock.time), to_text(limit), to_text(stable.dt), stable.name, stable.stage->name()));
  }
  return limit;
}

double Timeline::follow(Drives& drives, const vfsi_clock& clock, double dt, Log& log) {
  constexpr double never = std::numeric_limits<double>::infinity();
  if (time_.steady || std::isinf(dt)) return never;
  if (time_.step) {
    const Drive* drive = passed_over_ ? nullptr : drives.passed_over(clock.time, dt);
    if (drive == nullptr) return never;
    passed_over_ = true;
    log.warn(fmt::format("at t = {} the fixed step passes over a change in {}; lower or remove 'step' in <time>",
                         to_text(clock.time), drive->label()));
    return never;
  }
  drive_limit += (growth_after_drive - 1) * clock.dt;
  const auto [longest, landing] = drives.look_ahead(clock.time, std::min(dt, drive_limit));
  drive_limit = std::min(drive_limit, longest);
  return landing;
}

Step Timeline::choose(const vfsi_clock& clock, double end, const StepLimit& stable, Drives& drives, Log& log) {
  double limit = longest_step(clock, stable, log);
  double target = next_record(clock, end);
  const double landing = follow(drives, clock, std::min(limit, target - clock.time), log);
  if (drive_limit < limit) {
    limit = drive_limit;
    reason_ = "formula of t";
  }
  if (landing < target - 0.02 * std::min(limit, landing - clock.time)) {
    target = landing;
    last_limit = std::min(last_limit, 2 * (landing - clock.time));  // or the next step would dwarf this one
  }
  if (clock.end > most_steps * limit) {
    throw failure(clock, nullptr,
                  fmt::format("the time step is {} under the limit '{}', so the run would never end; "
                              "check the units of the input",
                              to_text(limit), reason_));
  }
  const double remaining = target - clock.time;
  if (std::isinf(remaining)) {
    if (std::isinf(limit)) throw failure(clock, nullptr, "nothing bounds the time step; give <time> a max-step");
    return {limit, clock.time + limit, limit, exceeds(limit, stable.explicit_dt)};
  }
  const double count = std::max(std::ceil(remaining / limit - 1e-6), 1.0);
  const double even = remaining / count;
  const double dt = std::abs(even - limit) <= round_off * even ? limit : even;
  if (std::isinf(limit)) reason_ = "next record";
  const double full = std::max(std::min({limit, shortest_ > 0 ? shortest_ : limit, end}), dt);
  return {dt, count == 1 ? target : clock.time + dt, full, exceeds(full, stable.explicit_dt)};
}

}  // namespace vfsi::kernel

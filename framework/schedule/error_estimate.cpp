#include "schedule/error_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vfsi::kernel {
namespace {

/// Steps aim at this share of the tolerance, and one that should have been under half as long is taken again.
constexpr double aim = 0.4, failing = 4;
/// A signal and its bend both pass through zero in a swing, so each fades by no more than this in a step.
constexpr double fading = 0.87;
/// The state holds only finite numbers.
constexpr double unlimited = 1e300, unknown = 1e300;
/// Over less than this share of a step, a look would see only noise.
constexpr double least_look = 0.3;
/// A motion that sets in has no size yet to go by, and no step is short enough for a jump. But a step that fails shows
/// how far the motion will go. This share of that counts as noise, until it has got there.
constexpr double foreseen_share = 0.125;
/// What is left of the allowance for noise, in a step that is judged strictly.
constexpr double strictness = 1e-3;

}  // namespace

/// The last values and their slopes follow it.
struct ErrorEstimate::Past {
  double looks;           // 0 unless it was shown at the last one
  double time, interval;  // of the last look, and from the one before
  double size;
  double path;  // the integral of |q| over time
  double foreseen, foreseen_until;
  double longest;

  static constexpr int numbers = 8;
  double* values() { return &looks + numbers; }
};

ErrorEstimate::ErrorEstimate(State& state) : state_(state), tolerance_(state.setup().time.tolerance) {
  static_assert(sizeof(Past) == Past::numbers * sizeof(double));
  int count = 0;
  for (const SignalState& signal : state.signals) count += Past::numbers + 2 * signal.raw.count;
  if (count == 0) return;
  double* next =
      state.add_field(nullptr, {std::string(field_name), VFSI_GLOBAL, count, VFSI_PRIVATE | VFSI_UNLISTED}).data;
  for (const SignalState& signal : state.signals)
    pasts_.push_back(
        reinterpret_cast<Past*>(std::exchange(next, next + Past::numbers + 2 * std::ssize(signal.values))));
}

bool ErrorEstimate::look(Rigour rigour) {
  failures_.clear();
  auto past = pasts_.begin();
  for (SignalState& signal : state_.signals) {
    if (std::exchange(signal.raw.shown, 0) != 0) {
      look(signal.raw, **past, rigour);
    } else {
      (*past)->looks = 0;
    }
    ++past;
  }
  return failures_.empty();
}

void ErrorEstimate::look(const vfsi_signal& signal, Past& past, Rigour rigour) {
  const vfsi_clock& clock = state_.clock;
  const bool fresh = past.looks == 0;
  const double interval = fresh ? 0 : clock.time - past.time;
  if (!fresh && !(interval > least_look * std::min(clock.full_dt, past.longest))) return;

  double* values = past.values();
  double* slopes = values + signal.count;
  double turn = 0;
  double size = 0;
  for (int n = 0; n < signal.count; ++n) {
    if (std::isnan(signal.values[n])) {
      values[n] = slopes[n] = unknown;
      continue;
    }
    const double slope = fresh ? 0 : (values[n] == unknown ? unknown : (signal.values[n] - values[n]) / interval);
    if (const double last = std::exchange(slopes[n], slope); last != unknown) turn += square(slope - last);
    size += square(values[n] = signal.values[n]);
  }
  size = std::sqrt(size);
  ++past.looks;
  past.time = clock.time;
  const double last_interval = std::exchange(past.interval, interval);
  if (fresh) {
    past.size = size;
    past.longest = unlimited;
    return;
  }
  past.path += interval * size;
  past.size = std::max({size, fading * past.size, past.path / clock.time, signal.least});

  // The first step is of first order, as if the signal had stood still before it. After a far longer step, the turn is
  // likely to have come of late.
  const double before =
      last_interval > 0 && rigour != Rigour::strict ? std::min(last_interval, 3 * interval) : interval;
  const double bend = std::sqrt(turn) / (0.5 * (before + interval));
  const double noise = std::max(signal.noise * (rigour == Rigour::strict ? strictness : 1),
                                clock.time < past.foreseen_until ? past.foreseen : 0);
  const double allowed = 3 * aim * tolerance_ / bend;
  const auto longest_for = [&](double factor) {
    return bend > 0 ? std::max(std::sqrt(factor * allowed * past.size), std::cbrt(factor * allowed * noise)) : HUGE_VAL;
  };
  const double longest = longest_for(1);
  if (rigour == Rigour::trusting && longest < past.longest) return;
  past.longest = std::min(longest, longest > 4 * clock.dt ? unlimited : std::max(past.longest, clock.dt) / fading);
  if (clock.dt <= longest_for(failing)) return;
  // What was there at the start may have died down within the step, and is then no measure of the way.
  const double way = clock.dt * (clock.step > 1 ? past.size : size);
  failures_.push_back({&past, std::min(longest, 0.5 * clock.dt), foreseen_share * way, clock.time + clock.dt});
}

Accuracy ErrorEstimate::next_step() const {
  Accuracy least{unlimited};
  for (std::size_t n = 0; n < pasts_.size(); ++n) {
    if (pasts_[n]->looks > 0 && pasts_[n]->longest < least.dt)
      least = {pasts_[n]->longest, state_.signals[n].name.c_str()};
  }
  // A first step moves things by the first velocity alone, however soon that changes. In a steady run none is judged.
  least.from_explicit =
      state_.clock.step == 0 &&
      (state_.clock.steady != 0 || std::ranges::any_of(pasts_, [](const Past* past) { return past->size > 0; }));
  return least;
}

bool ErrorEstimate::follows_any() const {
  return std::ranges::any_of(pasts_, [](const Past* past) { return past->looks > 0; });
}

void ErrorEstimate::allow_for(const Failures& failures, double reach) const {
  for (const auto& [past, longest, foreseen, until] : failures) {
    past->longest = longest;
    if (past->foreseen_until <= state_.clock.time) past->foreseen = 0;
    past->foreseen = std::max(past->foreseen, reach * foreseen);
    past->foreseen_until = std::max(past->foreseen_until, until);
  }
}

}  // namespace vfsi::kernel

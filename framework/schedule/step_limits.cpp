#include "schedule/step_limits.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace vfsi::kernel {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// A term that is implicit already is taken to be this much cheaper, so that the scheme does not flicker.
constexpr double loyalty = 0.7;

void lower(StepLimit& least, const Participant* stage, const char* name, double dt) {
  if (dt >= least.dt || std::isnan(least.dt)) return;
  least.dt = dt;
  least.name = name;
  least.stage = stage;
}

}  // namespace

StepLimits::StepLimits(const Setup& setup) : time_(setup.time), cap_(time_.max_step.value_or(infinity)) {
  for (const Instance* output : setup.outputs) {
    if (output->every.value_or(0) > 0) cap_ = std::min(cap_, output->every.value_or(0));
  }
}

void StepLimits::clear() {
  least_.dt = infinity;
  least_.name = "nothing";
  least_.stage = nullptr;
  count_ = 0;
}

void StepLimits::add(const Participant* stage, const char* name, double dt) { lower(least_, stage, name, dt); }

void StepLimits::add_explicit(const Participant* stage, const char* name, double dt, double longest, double price) {
  if (time_.scheme == Scheme::explicit_steps || !(dt > 0)) return add(stage, name, dt);
  if (count_ == explicit_.size()) explicit_.emplace_back();
  Explicit& added = explicit_[count_++];
  added.limit.dt = dt;
  added.limit.name = name;
  added.limit.stage = stage;
  added.longest = time_.step ? infinity : std::max(dt, longest);
  added.price = price;
}

double StepLimits::reach(double lifted) const {
  double dt = std::min(least_.dt, cap_);
  for (const Explicit& term : std::span(explicit_).first(count_))
    dt = std::min(dt, term.limit.dt < lifted ? term.longest : term.limit.dt);
  return dt;
}

/// Implicit terms share one solve, so the dearest sets its price.
double StepLimits::price(double lifted, double last_dt) const {
  double dearest = 1;
  for (const Explicit& term : std::span(explicit_).first(count_)) {
    if (term.limit.dt < lifted)
      dearest = std::max(dearest, term.price * (last_dt > 1.001 * term.limit.dt ? loyalty : 1));
  }
  return dearest;
}

const StepLimit& StepLimits::decide(double last_dt) {
  const auto terms = std::span(explicit_).first(count_);
  double lifted = infinity;
  if (time_.scheme == Scheme::automatic && !time_.step) {
    const auto pace = [&](double candidate) { return reach(candidate) / price(candidate, last_dt); };
    for (const Explicit& term : terms) {
      if (pace(term.limit.dt) >= pace(lifted)) lifted = term.limit.dt;
    }
  }
  for (const Explicit& term : terms)
    lower(least_, term.limit.stage, term.limit.name.c_str(), term.limit.dt < lifted ? term.longest : term.limit.dt);
  least_.explicit_dt = infinity;
  for (const Explicit& term : terms) least_.explicit_dt = std::min(least_.explicit_dt, term.limit.dt);
  return least_;
}

}  // namespace vfsi::kernel

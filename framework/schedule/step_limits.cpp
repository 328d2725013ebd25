#include "schedule/step_limits.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace vfsi::kernel {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// To keep the same terms implicit is taken to be this much cheaper, so that the scheme does not flicker.
constexpr double loyalty = 0.7;
/// Limits drift from step to step, so a step that is this little beyond today's shortest one was explicit. An
/// implicit one would not have paid.
constexpr double drift = 1.1;

void lower(StepLimit& least, const Participant* stage, const char* name, double dt) {
  if (dt >= least.dt || std::isnan(least.dt)) return;
  least.dt = dt;
  least.name = name;
  least.stage = stage;
}

}  // namespace

StepLimits::StepLimits(const Setup& setup)
    : time_(setup.time), has_inertia_(setup.fluid.inertia), cap_(time_.max_step.value_or(infinity)) {
  if (!has_inertia_) time_.scheme = Scheme::implicit_steps;
  for (const Instance* output : setup.outputs) {
    if (output->every.value_or(0) > 0) cap_ = std::min(cap_, output->every.value_or(0));
  }
}

void StepLimits::clear(double last_limit) {
  any_step_ = time_.steady && std::isfinite(last_limit);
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
  added.longest = time_.step || any_step_ ? infinity : std::max(dt, longest);
  added.price = price;
}

double StepLimits::reach(double lifted) const {
  double dt = std::min(least_.dt, cap_);
  for (const Explicit& term : std::span(explicit_).first(count_))
    dt = std::min(dt, term.limit.dt < lifted ? term.longest : term.limit.dt);
  return dt;
}

/// Implicit terms share one solve, so the dearest sets its price.
double StepLimits::price(double lifted, double last_full_dt) const {
  double dearest = 1;
  bool was_implicit = false;
  bool unchanged = true;
  for (const Explicit& term : std::span(explicit_).first(count_)) {
    if (term.limit.dt < lifted) dearest = std::max(dearest, term.price);
    was_implicit = was_implicit || last_full_dt > drift * term.limit.dt;
    unchanged = unchanged && (term.limit.dt < lifted) == exceeds(last_full_dt, term.limit.dt);
  }
  return was_implicit && unchanged ? std::max(loyalty * dearest, 1.0) : dearest;
}

const StepLimit& StepLimits::decide(double last_limit) {
  const auto terms = std::span(explicit_).first(count_);
  double lifted = infinity;
  if (time_.scheme == Scheme::automatic && !time_.step) {
    const double last_full_dt = std::isinf(last_limit) ? 0 : std::min(last_limit, cap_);
    const auto pace = [&](double candidate) { return reach(candidate) / price(candidate, last_full_dt); };
    for (const Explicit& term : terms) {
      if (pace(term.limit.dt) >= pace(lifted)) lifted = term.limit.dt;
    }
  }
  decided_ = least_;
  if (!has_inertia_) decided_.explicit_dt = 0;
  for (const Explicit& term : terms) {
    lower(decided_, term.limit.stage, term.limit.name.c_str(), term.limit.dt < lifted ? term.longest : term.limit.dt);
    decided_.explicit_dt = std::min(decided_.explicit_dt, term.limit.dt);
  }
  return decided_;
}

}  // namespace vfsi::kernel

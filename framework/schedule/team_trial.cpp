#include "schedule/team_trial.hpp"

#include <algorithm>
#include <cmath>

namespace vfsi::kernel {

void TeamTrial::note(double seconds) {
  constexpr double short_step = 0.005;
  constexpr double least_pause = 0.2;
  constexpr double pause_over_loss = 100;

  until_next_ -= seconds;
  recent_[count_++] = seconds;
  if (count_ < recent_.size()) return;
  count_ = 0;
  // The median leaves out steps that wrote output, and the first ones, whose cells were in another core's cache.
  std::sort(recent_.begin(), recent_.end());
  const double typical = recent_[recent_.size() / 2];

  if (trying_) {
    if (typical < usual_) chose_alone_ = !chose_alone_;
    until_next_ =
        std::max(least_pause, pause_over_loss * std::abs(typical - usual_) * static_cast<double>(recent_.size()));
    trying_ = false;
  } else {
    usual_ = typical;
    trying_ = until_next_ <= 0 && (chose_alone_ || typical < short_step);
  }
}

}  // namespace vfsi::kernel

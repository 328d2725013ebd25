// When records fall, and the size of the steps between them.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "schedule/drives.hpp"
#include "schedule/participant.hpp"

namespace vfsi::kernel {

struct Step {
  double dt;
  double arrival;  // the time after it: exactly a record's, if it ends on one
  double full_dt = dt;
  bool implicit = false;
};

class Timeline {
 public:
  explicit Timeline(const Setup& setup);

  /// Whether the time is a multiple of `every`, or so near that a step between the two would be a sliver.
  bool falls_on(const vfsi_clock& clock, double every) const;
  bool has_reached(const vfsi_clock& clock, double end) const { return clock.time >= end - tolerance(clock); }

  /// Divides the time to the next record, or to a kink or jump in a drive, evenly into the fewest steps that are stable
  /// and follow the drives. Throws std::runtime_error if the limit has collapsed.
  Step choose(const vfsi_clock& clock, double end, const StepLimit& stable, Drives& drives, Log& log);

  /// What decided the last step.
  const std::string& reason() const { return reason_; }

  /// The stable step of the last record, as far as it was allowed to grow. It is part of the state.
  double last_limit = std::numeric_limits<double>::infinity();
  /// The step that the drives allow, likewise. It grows slowly once they are calm, as what they set off dies down.
  double drive_limit = std::numeric_limits<double>::infinity();

 private:
  double tolerance(const vfsi_clock& clock) const;
  double next_record(const vfsi_clock& clock, double end) const;
  double longest_step(const vfsi_clock& clock, const StepLimit& stable, Log& log);
  /// Returns the time at which a step should end, if that is before the next record; or else infinity.
  double follow(Drives& drives, const vfsi_clock& clock, double dt, Log& log);

  TimeElement time_;
  std::vector<double> intervals_, entries_;  // of outputs, and the times at which bodies enter
  double shortest_ = 0;                      // of the intervals
  std::string reason_;
  bool warned_ = false, passed_over_ = false;
};

}  // namespace vfsi::kernel

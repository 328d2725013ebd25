// Takes steps, and takes one again if its error is too great.
//
// To save the state before every step would cost a good part of one. So it is saved the more seldom the longer no step
// has failed, and the steps since then are repeated, which gives the same bits.
#pragma once

#include <string>
#include <vector>

#include "schedule/scheduler.hpp"

namespace vfsi::kernel {

/// Its calls throw std::runtime_error.
class Stepper {
 public:
  Stepper(Scheduler& scheduler, Timeline& timeline);

  /// Completes the first state.
  void begin();
  /// One step that passes, and ends no later than `end`.
  void step(double end);

  /// Before something jumps, as of the next step.
  void expect_jump();
  /// The stages have measured the present state, which a repeat must do too.
  void note_measure();
  /// Something else has changed the state, so that the steps since it was saved cannot be repeated.
  void note_change() { saved_.clear(); }

  /// How many have failed, and how many others were repeated for that.
  std::int64_t failed() const { return failed_; }
  std::int64_t repeated() const { return repeated_; }

 private:
  struct Taken {
    double end;
    bool measured = false;
  };

  /// Returns whether it has passed. `mode` is for what the stages log in it.
  bool attempt(double end, StepMessages::Mode mode);
  /// What follows a step that has passed.
  void conclude();
  void save();
  bool may_try_again(const StepFailure& error);
  /// To the state before the last attempt, of which the share `reach` was within the limits of stability. The next is
  /// no longer than about `longest`.
  void go_back(double longest, double reach);

  Scheduler& scheduler_;
  Timeline& timeline_;
  State& state_;
  ErrorEstimate estimate_;
  bool estimates_;
  std::string saved_;
  std::vector<Taken> taken_;                 // since then
  std::int64_t calm_ = 0;                    // steps since one has failed
  double began_ = 0;                         // the last attempt
  bool has_chosen_ = false;                  // its step
  double faulty_until_ = 0, faulty_dt_ = 0;  // of the first of some steps that have broken down
  std::int64_t failed_ = 0, repeated_ = 0;
};

}  // namespace vfsi::kernel

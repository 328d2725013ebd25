// The limits that stages set on the next step, and the choice between explicit and implicit steps.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "input/setup.hpp"

namespace vfsi::kernel {

class Participant;

/// Whether a term with this limit is implicit in a step of this full length, as Simulation::exceeds() has it.
inline bool exceeds(double full_dt, double explicit_dt) { return full_dt > 1.001 * explicit_dt; }

struct StepLimit {
  double dt = std::numeric_limits<double>::infinity();
  std::string name = "nothing";
  const Participant* stage = nullptr;
  double explicit_dt = std::numeric_limits<double>::infinity();  // a longer step is implicit
};

class StepLimits {
 public:
  explicit StepLimits(const Setup& setup);

  void clear(double last_limit);
  void add(const Participant* stage, const char* name, double dt);
  void add_explicit(const Participant* stage, const char* name, double dt, double longest, double price);
  /// The limit of the scheme that gets furthest for its cost, or of the one that <time> names. The last step's scheme
  /// is told from its limit: the step itself may have been cut short, and a checkpoint does not keep its full length.
  const StepLimit& decide(double last_limit);

 private:
  struct Explicit {
    StepLimit limit;
    double longest = 0, price = 0;
  };

  /// If the explicit limits below `lifted` are lifted.
  double reach(double lifted) const;
  double price(double lifted, double last_full_dt) const;

  TimeElement time_;
  bool has_inertia_;
  bool any_step_ = false;  // a steady run needs no accuracy in time, but its steps grow from one that has it
  double cap_ = std::numeric_limits<double>::infinity();  // the file allows no longer step
  StepLimit least_, decided_;                             // of those that cannot be lifted, and of all
  std::vector<Explicit> explicit_;                        // which keeps its memory: only the first `count_` are current
  std::size_t count_ = 0;
};

}  // namespace vfsi::kernel

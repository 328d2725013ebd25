// The formulas of t, in whatever element or plugin. They drive the run, and the kernel looks ahead along them.
#pragma once

#include <vector>

#include "state/state.hpp"

namespace vfsi::kernel {

class Drives {
 public:
  explicit Drives(const State& state);

  /// Whether none changes by more than this share of its size, from one time to another.
  bool stay_put(double from, double to, double share) const;

 private:
  /// A formula, and the points at which it is watched: a list of values for each of its variables but t.
  struct Drive {
    const CompiledFormula* formula;
    std::vector<std::vector<double>> points;
    int count = 1;

    /// Of all components at all points. Where the formula has no value they are 0.
    std::vector<double> values(double time) const;
  };

  std::vector<Drive> drives_;
};

}  // namespace vfsi::kernel

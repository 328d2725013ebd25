// On a small grid, passing cells between cores can cost more than sharing the work saves. Where that begins depends on
// the machine, so short steps are tried both ways. The results are the same to the bit.
#pragma once

#include <array>
#include <cstddef>

namespace vfsi::kernel {

class TeamTrial {
 public:
  /// Whether the next step is for one thread.
  bool alone() const { return chose_alone_ != trying_; }

  /// Takes the duration of each step.
  void note(double seconds);

 private:
  std::array<double, 9> recent_{};
  std::size_t count_ = 0;
  bool chose_alone_ = false, trying_ = false;
  double usual_ = 0;       // a step's duration in the way that is chosen
  double until_next_ = 0;  // seconds to the next trial
};

}  // namespace vfsi::kernel

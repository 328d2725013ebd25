// The kernel's floating-point modes, for the length of a call from a program that has its own.
#pragma once

#include <cfenv>

#include "schedule/thread_team.hpp"

namespace vfsi::kernel {

class ArithmeticModes {
 public:
  ArithmeticModes() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
    flush_denormals();
  }
  ArithmeticModes(const ArithmeticModes&) = delete;
  ArithmeticModes& operator=(const ArithmeticModes&) = delete;
  ~ArithmeticModes() { std::fesetenv(&callers_); }

 private:
  std::fenv_t callers_{};
};

}  // namespace vfsi::kernel

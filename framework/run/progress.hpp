// How far a run has come: a bar on a terminal, and plain lines in a log.
#pragma once

#include <vfsi/abi.h>

#include <chrono>
#include <string>

#include "io/log.hpp"

namespace vfsi::kernel {

/// "4.2 s", "3 min 20 s" or "2 h 05 min".
std::string duration_text(double seconds);

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
 public:
  Progress(Log& log, const vfsi_clock& clock)
      : log_(log), clock_(clock), first_time_(clock.time), has_terminal_(log.status_width() > 0) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { log_.show_status(""); }

  /// After each step, with what limited it.
  void update(const std::string& limit);

 private:
  Log& log_;
  const vfsi_clock& clock_;
  double first_time_;
  bool has_terminal_;
  Stopwatch watch_;
  double next_bar_ = 0.2, last_line_ = 0;
  int tenths_ = 0;
};

}  // namespace vfsi::kernel

// A run's whole state as bytes in memory. Unlike a checkpoint it is quick, and suits only the same version.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "run/recorder.hpp"

namespace vfsi::kernel {

class Snapshots {
 public:
  /// `rows` are those of the series so far.
  Snapshots(State& state, Timeline& timeline, Recorder& recorder, std::vector<double>& rows);

  void save(std::string& bytes);
  /// Throws std::runtime_error, with nothing changed, if they are not from a run like this one.
  void require_suitable(std::string_view bytes) const;
  void restore(std::string_view bytes);

 private:
  template <class Visit>
  void each_part(Visit& visit);

  State& state_;
  Timeline& timeline_;
  Recorder& recorder_;
  std::vector<double>& rows_;
  std::string heading_;
};

}  // namespace vfsi::kernel

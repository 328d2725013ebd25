// Saving all state at a record, and going on from it. Both use HDF5, and so run on the writer thread.
#pragma once

#include <string>

#include "io/checkpoint_file.hpp"
#include "io/run_folder.hpp"
#include "run/recorder.hpp"

namespace vfsi::kernel {

class Checkpoints {
 public:
  static constexpr int format = 1;

  Checkpoints(State& state, Timeline& timeline, Recorder& recorder, RunFolder& folder)
      : state_(state), timeline_(timeline), recorder_(recorder), folder_(folder) {}

  void save();

  /// Loads the latest whole checkpoint, and puts the folder back to what it was then. If there is none, it clears
  /// the folder and returns false. If there is one that cannot be used, it throws and changes no file.
  bool restore(Log& log);

 private:
  /// Fields that have changed between releases may differ.
  void require_same_run(const CheckpointFile& file) const;
  void write(CheckpointFile& file, const RunFolder::Mark& mark) const;
  void read(const CheckpointFile& file);
  void read_comings_and_controls(const CheckpointFile& file);
  void write_bodies(CheckpointFile& file) const;

  State& state_;
  Timeline& timeline_;
  Recorder& recorder_;
  RunFolder& folder_;
};

}  // namespace vfsi::kernel

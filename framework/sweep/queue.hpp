// Who runs which case.
#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "store.hpp"

namespace vfsi::sweep {

/// How long a process sleeps between looks at its cases and its messages.
inline constexpr std::chrono::milliseconds poll_interval{10};

/// Hands out the numbers begin <= k < end, each once. This one serves a process that is alone.
class Queue {
 public:
  Queue(int begin, int end) : next_(begin), end_(end) {}
  virtual ~Queue() = default;

  /// False while take() would have to wait.
  virtual bool is_ready() { return true; }
  /// Once it has given nothing, it must not be asked again.
  virtual std::optional<int> take() { return next_ < end_ ? std::optional(next_++) : std::nullopt; }
  /// Whether a case that was taken is still to be run.
  virtual bool is_wanted(int /*number*/, Status status) const { return status != Status::done; }

  /// Whether other processes are given the same cases. One that another has claimed is then given back.
  virtual bool shares_cases() const { return false; }
  virtual void give_back(int /*number*/) {}
  /// Whether it is for this process to say why a case cannot be run.
  virtual bool reports_on(int /*number*/) const { return true; }

  /// Answers other processes. It is to be called often.
  virtual void serve() {}
  /// This process takes no more, and its cases have ended. The leader returns when that is true of all.
  virtual void finish() {}

  /// Whether this process writes the summary and gives the exit status.
  virtual bool leads() const { return true; }
  /// How many cores this process has for its cases.
  virtual int cores() const;

 private:
  int next_, end_;
};

/// Whether mpirun or srun has started this process as a rank.
bool is_mpi_rank();

/// One queue for all ranks, each of which runs one case at a time. Rank 0 keeps it, and takes from it too.
std::unique_ptr<Queue> make_mpi_queue(int count);

}  // namespace vfsi::sweep

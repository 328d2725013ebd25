// One thread that does all the writing, in order, while the run steps on.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace vfsi::kernel {

/// Once a job has failed the rest are skipped, and every call throws its reason until forgive().
class WriterThread {
 public:
  static constexpr std::size_t capacity = 128 << 20;

  WriterThread();
  ~WriterThread();

  /// `bytes` is what the job holds. Waits while the queue is full. From within a job it runs at once.
  void submit(std::function<void()> job, std::size_t bytes);
  /// True within a job.
  bool runs_here() const { return std::this_thread::get_id() == thread_.get_id(); }
  /// Waits until all jobs are done.
  void drain();
  /// Lets the jobs run out, and forgets their failure.
  void forgive();

 private:
  struct Job {
    std::function<void()> run;
    std::size_t bytes;
  };

  void serve();

  std::mutex mutex_;
  std::condition_variable work_, room_;
  std::deque<Job> queue_;
  std::size_t held_ = 0;  // by the queue and the job in hand
  std::optional<std::string> failure_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace vfsi::kernel

#include "io/writer_thread.hpp"

#include <vfsi/error.hpp>

#include "machine/cores.hpp"

namespace vfsi::kernel {

WriterThread::WriterThread() : thread_([this] { serve(); }) {}

WriterThread::~WriterThread() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  work_.notify_one();
  thread_.join();
}

void WriterThread::submit(std::function<void()> job, std::size_t bytes) {
  if (runs_here()) return job();
  bytes += 1024;  // so that the number of small jobs is bounded too
  {
    std::unique_lock lock(mutex_);
    room_.wait(lock, [&] { return held_ == 0 || held_ + bytes <= capacity; });
    if (failure_) throw Error(*failure_);
    queue_.push_back({std::move(job), bytes});
    held_ += bytes;
  }
  work_.notify_one();
}

void WriterThread::drain() {
  std::unique_lock lock(mutex_);
  room_.wait(lock, [&] { return held_ == 0; });
  if (failure_) throw Error(*failure_);
}

void WriterThread::forgive() {
  std::unique_lock lock(mutex_);
  room_.wait(lock, [&] { return held_ == 0; });
  failure_.reset();
}

void WriterThread::serve() {
  machine::run_on_all_places();
  std::unique_lock lock(mutex_);
  while (true) {
    work_.wait(lock, [&] { return closing_ || !queue_.empty(); });
    if (queue_.empty()) return;
    Job job = std::move(queue_.front());
    queue_.pop_front();
    const bool skip = failure_.has_value();
    lock.unlock();
    const vfsi_error error = skip ? nullptr : detail::guarded(job.run);
    std::optional<std::string> reason = error != nullptr ? std::optional<std::string>(error) : std::nullopt;
    job.run = nullptr;
    lock.lock();
    if (reason) failure_ = std::move(reason);
    held_ -= job.bytes;
    room_.notify_all();
  }
}

}  // namespace vfsi::kernel

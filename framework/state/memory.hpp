// How much memory there is, and blocks of it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace vfsi::kernel {

/// "1.5 GiB".
std::string bytes_text(double bytes);

/// The most that this process has had resident.
double peak_memory();

/// Throws std::runtime_error if `what` needs more than the machine, the process's limits or its control group allow.
void require_memory(double bytes, const std::string& what);
/// The message for an allocation that has failed.
std::string out_of_memory(const std::string& what);

/// Has large blocks go back to the system as they are freed. Growing windows would else leave holes that stay resident.
void return_freed_memory();

/// Zeros that start on a cache line. Pages that are never written take no memory.
class Block {
 public:
  static constexpr std::ptrdiff_t line = 8;  // numbers in a cache line

  Block() = default;
  explicit Block(std::size_t count);

  double* data() const { return data_; }
  std::size_t size() const { return size_; }

 private:
  struct Free {
    void operator()(void* memory) const;
  };
  std::unique_ptr<void, Free> memory_;
  double* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace vfsi::kernel

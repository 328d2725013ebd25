// Where an output's files go: the calls of the service VFSI_FILES. They throw std::runtime_error.
#pragma once

#include <vfsi/abi_kinds.h>

#include <functional>

namespace vfsi::kernel {

class FileSink {
 public:
  FileSink() = default;
  FileSink(const FileSink&) = delete;
  FileSink& operator=(const FileSink&) = delete;
  virtual ~FileSink() = default;

  virtual void write(const char* path, const void* bytes, std::size_t count) = 0;
  virtual void write_arrays(const char* path, const vfsi_array* const* arrays) = 0;
  virtual void append(const char* path, const void* bytes, std::size_t count) = 0;
  virtual void append_row(const char* path, int count, const char* const* names, const double* values) = 0;
  virtual void defer(std::function<void()> job) = 0;
  virtual const char* folder_name() const = 0;
};

}  // namespace vfsi::kernel

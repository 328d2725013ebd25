// The service VFSI_FILES: each call copies its arguments, and the writer thread does the work.
#pragma once

#include <vfsi/abi_kinds.h>

#include <functional>
#include <map>
#include <mutex>
#include <string>

#include "io/file_sink.hpp"
#include "io/run_folder.hpp"
#include "io/writer_thread.hpp"

namespace vfsi::kernel {

/// Calls throw std::runtime_error for a bad argument, or for the failure of an earlier one.
class FileService final : public FileSink {
 public:
  explicit FileService(RunFolder& folder) : folder_(folder) {}

  void write(const char* path, const void* bytes, std::size_t count) override;
  void write_arrays(const char* path, const vfsi_array* const* arrays) override;
  void append(const char* path, const void* bytes, std::size_t count) override;
  void append_row(const char* path, int count, const char* const* names, const double* values) override;
  void defer(std::function<void()> job) override;
  const char* folder_name() const override { return folder_.path().c_str(); }

  /// Runs the job on the writer thread after all others, and waits for it.
  void perform(std::function<void()> job);

  /// Waits until all has been written and closed.
  void finish();

  WriterThread& writer() { return writer_; }

 private:
  RunFolder& folder_;
  std::mutex mutex_;
  std::map<std::string, int> columns_, widths_;  // of each CSV file that has been given its header
  WriterThread writer_;
};

/// A cell of a CSV file's header. It is quoted if it must be, and no spreadsheet takes it for a formula.
std::string csv_text(std::string text);

}  // namespace vfsi::kernel

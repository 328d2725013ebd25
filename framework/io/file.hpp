// An open file. Failures throw std::runtime_error with the path, the system's reason and a remedy.
#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

namespace vfsi::kernel {

/// `code` is a value of errno.
std::runtime_error write_failure(const std::filesystem::path& path, int code);

class File {
 public:
  /// `flags` are those of open(2).
  File(std::filesystem::path path, int flags);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// All of the bytes, or on failure none.
  void append(std::string_view bytes);
  std::uint64_t size() const;
  /// Returns once the contents are on the disk.
  void sync() const;
  /// False if another process holds it. It is let go when this one ends, however that happens.
  bool try_lock() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace vfsi::kernel

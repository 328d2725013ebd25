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
  /// What was appended is not known to be written until this or sync() returns: NFS reports a full quota only then.
  void close();
  int descriptor() const { return descriptor_; }

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// Makes or empties the file, fills it and closes it.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace vfsi::kernel

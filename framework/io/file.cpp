#include "io/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace vfsi::kernel {

std::runtime_error write_failure(const std::filesystem::path& path, int code) {
  const bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  return std::runtime_error(fmt::format(
      "cannot write {}: {}; {}", path.string(), std::generic_category().message(code),
      full ? "make room on the disk, then go on with --resume" : "mend that, or choose another folder with --output"));
}

File::File(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw write_failure(path_, errno);
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw write_failure(path_, errno);
}

void File::append(std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::write(descriptor_, bytes.data() + done, bytes.size() - done);
    if (count >= 0) {
      done += count;
    } else if (const int code = errno; code != EINTR) {
      [[maybe_unused]] const int status = ftruncate(descriptor_, static_cast<off_t>(size() - done));
      throw write_failure(path_, code);
    }
  }
}

std::uint64_t File::size() const { return lseek(descriptor_, 0, SEEK_END); }

void File::sync() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw write_failure(path_, errno);
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  File file(path, O_WRONLY | O_CREAT | O_TRUNC);
  file.append(bytes);
  file.close();
}

}  // namespace vfsi::kernel

#include "state/memory.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <vfsi/error.hpp>

#include "machine/control_groups.hpp"

namespace vfsi::kernel {
namespace {

double available_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return std::min(bytes, machine::group_limits().bytes);
}

}  // namespace

std::string bytes_text(double bytes) {
  constexpr double mebibyte = 1 << 20;
  constexpr double gibibyte = 1 << 30;
  return bytes < gibibyte ? fmt::format("{:.1f} MiB", bytes / mebibyte) : fmt::format("{:.1f} GiB", bytes / gibibyte);
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

void require_memory(double bytes, const std::string& what) {
  static const double available = available_memory();
  if (bytes <= available) return;
  throw Error(fmt::format("{} would need at least {} of memory, and there is {}; use fewer cells", what,
                          bytes_text(bytes), bytes_text(available)));
}

std::string out_of_memory(const std::string& what) {
  return fmt::format("{} needs more memory than the {} that there is; use fewer cells or bodies", what,
                     bytes_text(available_memory()));
}

void return_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);  // or each picture's few small blocks would be fetched anew
#endif
}

Block::Block(std::size_t count) : memory_(std::calloc(count + line, sizeof(double))), size_(count) {
  if (!memory_)
    throw Error(out_of_memory(
        fmt::format("the run, with one more field of {},", bytes_text(static_cast<double>(count * sizeof(double))))));
  void* first = memory_.get();
  std::size_t space = (count + line) * sizeof(double);
  data_ = static_cast<double*>(std::align(line * sizeof(double), count * sizeof(double), first, space));
}

void Block::Free::operator()(void* memory) const { std::free(memory); }

}  // namespace vfsi::kernel

#include "run/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace vfsi::kernel {
namespace {

constexpr double bar_interval = 0.1;  // seconds
constexpr double longest_silence = 60;

std::string bar(double share, std::string text, int width) {
  const int room = std::min(width - static_cast<int>(text.size()) - 2, 40);
  if (room < 5) return text.erase(std::min<std::size_t>(width - 1, text.size()));
  std::string line;
  for (int n = 0; n < room; ++n) line += n + 0.5 < share * room ? "\u2588" : "\u2591";
  return fmt::format("{} {}", line, text);
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(std::min(seconds, 1e12));
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

void Progress::update(const std::string& limit) {
  const double now = watch_.seconds();
  const double share = std::min(clock_.time / clock_.end, 1.0);
  const auto left = [&] {
    return duration_text(now * std::max(clock_.end - clock_.time, 0.0) / (clock_.time - first_time_));
  };

  if (const int tenths = static_cast<int>(10 * share + 1e-9); tenths > tenths_ || now > last_line_ + longest_silence) {
    tenths_ = tenths;
    last_line_ = now;
    const std::string line =
        fmt::format("step {}, t = {:.6g} ({:.0f}%), dt = {:.3g} ({}), {} left{}", clock_.step, clock_.time, 100 * share,
                    clock_.dt, limit, left(), clock_.implicit != 0 ? ", implicit" : "");
    has_terminal_ ? log_.note(line) : log_.inform(line);
  }
  if (has_terminal_ && now > next_bar_) {
    next_bar_ = now + bar_interval;
    const std::string text = fmt::format("{:3.0f}%  t {:<8.4g} {:>11} left  dt {:.2e} {:<14}", 100 * share, clock_.time,
                                         left(), clock_.dt, limit);
    log_.show_status(bar(share, text, std::max(log_.status_width(), 2)));
  }
}

}  // namespace vfsi::kernel

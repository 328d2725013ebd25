#include "io/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <deque>
#include <mutex>
#include <sstream>
#include <unordered_set>

namespace vfsi::kernel {

namespace level = spdlog::level;

struct Log::Channels {
  Verbosity verbosity = Verbosity::normal;
  std::mutex mutex;
  std::unique_ptr<spdlog::logger> file;
  std::vector<std::pair<level::level_enum, std::string>> held;  // until there is a file
  std::unordered_set<std::string> warned;
  std::deque<std::string> warnings;
  std::string status;

  void keep(level::level_enum severity, const std::string& message) {
    if (!file) {
      constexpr std::size_t most_held = 10000;  // a run with no folder never gets a file
      if (held.size() < most_held) held.emplace_back(severity, message);
      return;
    }
    std::istringstream lines(message);
    for (std::string line; std::getline(lines, line);) file->log(severity, spdlog::string_view_t(line));
  }

  void print(std::FILE* stream, const std::string& message) const {
    if (!status.empty()) draw("");
    std::fprintf(stream, "%s\n", message.c_str());
    std::fflush(stream);
    if (!status.empty()) draw(status);
  }

  static void draw(const std::string& line) {
    std::fprintf(stdout, "\r%s\033[K", line.c_str());
    std::fflush(stdout);
  }
};

Log::Log(Verbosity verbosity) : channels_(std::make_unique<Channels>()) { channels_->verbosity = verbosity; }

Log::~Log() { show_status(""); }

void Log::keep_in(const std::filesystem::path& file) {
  const std::scoped_lock lock(channels_->mutex);
  auto logger =
      std::make_unique<spdlog::logger>("run", std::make_shared<spdlog::sinks::basic_file_sink_mt>(file.string()));
  logger->set_pattern("%Y-%m-%d %H:%M:%S %l: %v");
  logger->flush_on(level::info);
  logger->set_error_handler([](const std::string&) {});  // a full disk is reported by the files that matter
  channels_->file = std::move(logger);
  for (const auto& [severity, message] : std::exchange(channels_->held, {})) channels_->keep(severity, message);
}

void Log::note(const std::string& message) {
  const std::scoped_lock lock(channels_->mutex);
  channels_->keep(level::info, message);
}

void Log::inform(const std::string& message) {
  const std::scoped_lock lock(channels_->mutex);
  channels_->keep(level::info, message);
  if (channels_->verbosity == Verbosity::normal) channels_->print(stdout, message);
}

void Log::warn(const std::string& message) {
  const std::scoped_lock lock(channels_->mutex);
  if (!channels_->warned.insert(message).second) return;
  channels_->warnings.push_back(message);
  channels_->keep(level::warn, message);
  if (channels_->verbosity != Verbosity::silent) channels_->print(stderr, "warning: " + message);
}

void Log::error(const std::string& message) {
  const std::scoped_lock lock(channels_->mutex);
  channels_->keep(level::err, message);
  if (channels_->verbosity != Verbosity::silent) channels_->print(stderr, "error: " + message);
}

int Log::status_width() const {
  const char* terminal = std::getenv("TERM");
  winsize size{};
  if (channels_->verbosity != Verbosity::normal || (terminal != nullptr && std::string_view(terminal) == "dumb") ||
      ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0) {
    return 0;
  }
  return size.ws_col > 0 ? size.ws_col : 80;
}

void Log::show_status(const std::string& text) {
  const std::scoped_lock lock(channels_->mutex);
  if (std::exchange(channels_->status, text) != text) Channels::draw(text);
}

std::vector<std::string> Log::warnings() const {
  const std::scoped_lock lock(channels_->mutex);
  return {channels_->warnings.begin(), channels_->warnings.end()};
}

const char* Log::warning(std::size_t index) const {
  const std::scoped_lock lock(channels_->mutex);
  return index < channels_->warnings.size() ? channels_->warnings[index].c_str() : nullptr;
}

}  // namespace vfsi::kernel

// What a run says, to the terminal and to run.log. Any thread may call.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace vfsi::kernel {

class Log {
 public:
  /// What reaches the terminal: information goes to standard output, and the rest to standard error.
  enum class Verbosity { silent, quiet, normal };

  explicit Log(Verbosity verbosity);
  ~Log();

  /// Appends to the file all that has been said, and from then on each line as it comes.
  void keep_in(const std::filesystem::path& file);

  /// For the file alone.
  void note(const std::string& message);
  void inform(const std::string& message);
  /// One that repeats an earlier one to the letter is dropped.
  void warn(const std::string& message);
  void error(const std::string& message);

  /// The terminal's width, or 0 if there is none to show a status on.
  int status_width() const;
  /// A last line that each call replaces, and that messages scroll above. Empty text removes it.
  void show_status(const std::string& text);

  std::vector<std::string> warnings() const;
  /// Null past the last. It lasts as long as the log.
  const char* warning(std::size_t index) const;

 private:
  struct Channels;
  std::unique_ptr<Channels> channels_;
};

}  // namespace vfsi::kernel

// What is wrong with the user's input, and where.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace vfsi::kernel {

/// A line of a file, or with no line an option of the command line.
struct Location {
  std::shared_ptr<const std::string> source;
  int line = 0;

  std::string text() const;
};

/// Bad input, with its place: the host prints it as it is and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Location& where, const std::string& what) : std::runtime_error(where.text() + ": " + what) {}
};

/// Thrown where work cannot go on because of a problem that has been noted already.
struct AlreadyReported : std::exception {};

/// Gathers problems, so that the user sees all of them at once.
class Problems {
 public:
  /// Throws once there are too many to be worth reading.
  void add(const Location& where, const std::string& what);

  /// Runs action(), and notes a std::runtime_error from it as a problem at `where`. Returns whether all went well.
  template <class Action>
  bool attempt(const Location& where, Action action, const std::string& context = {}) {
    try {
      action();
      return true;
    } catch (const InputError&) {
      throw;
    } catch (const AlreadyReported&) {
      return false;
    } catch (const std::runtime_error& error) {
      add(where, context + error.what());
      return false;
    }
  }

  /// Throws an InputError that lists them by line, if there are any.
  void raise() const;

 private:
  std::vector<std::pair<int, std::string>> found_;
};

}  // namespace vfsi::kernel

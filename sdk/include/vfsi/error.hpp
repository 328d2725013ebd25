// Plugins report failure by throwing. This turns exceptions into the ABI's errors, and back.
#pragma once

#include <vfsi/abi.h>

#include <array>
#include <charconv>
#include <exception>
#include <stdexcept>
#include <string>

namespace vfsi {

/// Say what is wrong and then, after a semicolon, what to do about it.
using Error = std::runtime_error;

/// A number for a message, to `digits` significant digits, or to all that it has if 0.
inline std::string to_text(double value, int digits = 4) {
  std::array<char, 32> text{};
  const auto result = digits > 0 ? std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits)
                                 : std::to_chars(text.begin(), text.end(), value);
  return {text.begin(), result.ptr};
}

namespace detail {

inline vfsi_error keep_message(const char* message) noexcept {
  thread_local std::string kept;
  try {
    kept = message;
    return kept.c_str();
  } catch (...) {
    return "out of memory";
  }
}

template <class Action>
vfsi_error guarded(Action&& action) noexcept {
  try {
    action();
    return nullptr;
  } catch (const std::exception& error) {
    return keep_message(error.what());
  } catch (const char* message) {
    return keep_message(message);
  } catch (...) {
    return "it threw something that is not a std::exception";
  }
}

inline void raise(vfsi_error error) {
  if (error != nullptr) throw Error(error);
}

/// What the handles of plugins' objects share.
template <class Methods>
class Handle {
 public:
  Handle() = default;
  explicit Handle(const vfsi_object* object) : object_(object) {}
  explicit operator bool() const { return object_ != nullptr; }
  const char* type() const { return object_->type->name; }

 protected:
  const Methods& methods() const { return *static_cast<const Methods*>(object_->methods); }

  const void* self() const { return object_->self; }

  template <class Method, class... Arguments>
  void call(Method method, Arguments... arguments) const {
    if (const vfsi_error error = (methods().*method)(object_->self, arguments...)) {
      throw Error(std::string(object_->label) + ": " + error);
    }
  }

 private:
  const vfsi_object* object_ = nullptr;
};

}  // namespace detail
}  // namespace vfsi

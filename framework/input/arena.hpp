// Owns what the ABI's pointers point at.
#pragma once

#include <memory>
#include <vector>

namespace vfsi::kernel {

/// Things stay where they are, and are destroyed last first, so that a plugin's object outlives nothing it was given.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() {
    while (!things_.empty()) things_.pop_back();
  }

  template <class T, class... Arguments>
  T& make(Arguments&&... arguments) {
    things_.push_back(std::make_shared<T>(std::forward<Arguments>(arguments)...));
    return *static_cast<T*>(things_.back().get());
  }

  /// As the ABI lists things: ending with NULL.
  template <class T>
  T* const* list(std::vector<T*> items) {
    items.push_back(nullptr);
    return make<std::vector<T*>>(std::move(items)).data();
  }

 private:
  std::vector<std::shared_ptr<void>> things_;
};

}  // namespace vfsi::kernel

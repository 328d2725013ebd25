#include "input/problems.hpp"

#include <algorithm>

#include "input/limits.hpp"

namespace vfsi::kernel {

std::string Location::text() const {
  const std::string name = source ? *source : "vfsi-host";
  return line > 0 ? name + ":" + std::to_string(line) : name;
}

void Problems::add(const Location& where, const std::string& what) {
  std::pair problem{where.line, where.text() + ": " + what};
  if (std::find(found_.begin(), found_.end(), problem) != found_.end()) return;
  found_.push_back(std::move(problem));
  if (found_.size() >= limits::problems) raise();
}

void Problems::raise() const {
  if (found_.empty()) return;
  auto sorted = found_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::string text;
  for (const auto& [line, message] : sorted) text += (text.empty() ? "" : "\n") + message;
  if (found_.size() >= limits::problems) text += "\nThere may be more; mend these first.";
  throw InputError(text);
}

}  // namespace vfsi::kernel

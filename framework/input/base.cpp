#include "input/base.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/property_tree/ptree.hpp>
#include <optional>
#include <vector>

#include "input/words.hpp"

namespace vfsi::kernel {
namespace {
namespace fs = std::filesystem;

/// Removes an attribute, and returns its value.
std::optional<std::string> take(Tag& tag, std::string_view name) {
  const Attribute* attribute = tag.find(name);
  if (attribute == nullptr) return std::nullopt;
  std::string value(trimmed(attribute->value));
  tag.attributes.erase(tag.attributes.begin() + (attribute - tag.attributes.data()));
  return value;
}

/// A <stage> or <terms> itself, or the first within a <repeat>.
Tag* first_stage(Tree& element) {
  if (const std::string& name = element.data().name; name != "repeat")
    return name == "stage" || name == "terms" ? &element.data() : nullptr;
  for (auto& child : element) {
    if (Tag* stage = first_stage(child.second)) return stage;
  }
  return nullptr;
}

/// A place in the order.
struct Slot {
  std::string name;  // a stage's type, "terms" or "record"
  std::optional<Tree> fallback;
  std::vector<Tree> given;
  std::string follows;  // the name that it was put after
};

class Order {
 public:
  /// Whatever is said of the base's stages is said at `where`.
  Order(Tree& base, const Location& where) {
    for (auto& [key, element] : base) {
      Tag& tag = element.data();
      if (tag.name.empty()) continue;
      tag.location = where;
      for (Attribute& attribute : tag.attributes) attribute.location = where;
      Slot& slot = slots_.emplace_back();
      slot.name = tag.name == "stage" ? lower_case(tag.value("type")) : tag.name;
      if (!take(tag, "optional")) slot.fallback = element;
    }
  }

  void place(const Tree& element, const Tag& stage, const std::optional<std::string>& before,
             const std::optional<std::string>& after) {
    const std::string type = stage.name == "stage" ? lower_case(trimmed(stage.value("type"))) : stage.name;
    if (before && after) throw InputError(stage.location, "a stage has both 'before' and 'after'; keep one");
    if (!before && !after) {
      if (find(type) != slots_.end()) return find(type)->given.push_back(element);
      const Words near = near_words(type, names());
      throw InputError(stage.location, fmt::format("the base has no place for the stage '{}'; {}", excerpt(type),
                                                   near.empty() ? R"(give it before="TYPE" or after="TYPE")"
                                                                : suggestion(type, near, "")));
    }
    // A stage of the base that is given a place leaves its own.
    if (const auto own = find(type); own != slots_.end()) own->fallback.reset();
    const std::string landmark = lower_case(before.value_or(after.value_or("")));
    auto at = find(landmark);
    if (at == slots_.end()) {
      throw InputError(stage.location, fmt::format("the base has no stage '{}'; {}", excerpt(landmark),
                                                   suggestion(landmark, names(), "name one that it has")));
    }
    if (after) at = std::find_if(at + 1, slots_.end(), [&](const Slot& slot) { return slot.follows != landmark; });
    slots_.insert(at, {type, std::nullopt, {element}, after ? landmark : ""});
  }

  void append_to(Tree& pipeline) const {
    for (const Slot& slot : slots_) {
      if (slot.given.empty() && slot.fallback) pipeline.push_back({slot.fallback->data().name, *slot.fallback});
      for (const Tree& element : slot.given) pipeline.push_back({element.data().name, element});
    }
  }

 private:
  std::vector<Slot>::iterator find(const std::string& name) {
    return std::find_if(slots_.begin(), slots_.end(), [&](const Slot& slot) { return slot.name == name; });
  }
  Words names() const {
    Words all;
    for (const Slot& slot : slots_) all.push_back(slot.name);
    return all;
  }

  std::vector<Slot> slots_;
};

Document read_base(const std::string& name, const fs::path& folder, int format, const Location& where) {
  Words known;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / fmt::format("format-{}", format), absent)) {
    if (same_word(entry.path().filename().string(), name + ".xml")) return Document::read(entry.path());
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    if (entry.path().extension() != ".xml") continue;
    known.push_back(entry.path().stem().string());
    if (same_word(known.back(), name)) return Document::read(entry.path());
  }
  std::sort(known.begin(), known.end());
  throw InputError(where, fmt::format("unknown base '{}'; {}", excerpt(name),
                                      suggestion(name, known, "reinstall VFSI, or list the stages in full")));
}

}  // namespace

void expand_base(const Document& document, const fs::path& folder, int format) {
  for (auto& [key, pipeline] : document.root()) {
    const Location where = pipeline.data().location;
    const std::optional<std::string> name = key == "pipeline" ? take(pipeline.data(), "base") : std::nullopt;
    if (!name) continue;
    const Document base = read_base(*name, folder, format, where);
    Order order(base.root(), where);
    Tree full(pipeline.data());
    for (auto& [tag, child] : pipeline) {
      if (tag == "record") throw InputError(child.data().location, "the base has its own <record/>; remove this one");
      if (Tag* stage = first_stage(child)) {
        const std::optional<std::string> before = take(*stage, "before");
        const std::optional<std::string> after = take(*stage, "after");
        order.place(child, *stage, before, after);
      } else {
        full.push_back({tag, child});
      }
    }
    order.append_to(full);
    pipeline.swap(full);
  }
}

}  // namespace vfsi::kernel

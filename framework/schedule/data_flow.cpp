#include "schedule/data_flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <vfsi/numerics/sides.hpp>

namespace vfsi::kernel {
namespace {

constexpr std::array<unsigned, 2> body_kinds{VFSI_RIGID, VFSI_ELASTIC};
constexpr unsigned field_flags =
    VFSI_CARRIED | VFSI_OWN_EDGES | VFSI_OWN_GHOSTS | VFSI_ODD | VFSI_UNLISTED | VFSI_PRIVATE;

constexpr vfsi_access vorticity{sizeof(vfsi_access),     "vorticity", VFSI_ON_GRID, VFSI_KEEPS, 1,
                                VFSI_CARRIED | VFSI_ODD, 0,           nullptr};
constexpr vfsi_access level_set{sizeof(vfsi_access), "level_set", VFSI_IN_WINDOW, VFSI_KEEPS, 1, 0, 0, nullptr};

const char* kind_name(unsigned kind) { return kind == VFSI_RIGID ? "rigid" : "elastic"; }

struct Use {
  const Participant* by;  // null for the kernel
  int position;
  const vfsi_access* access;

  int mode() const { return access->mode; }
  bool optional() const { return (access->flags & VFSI_OPTIONAL) != 0; }
  bool reads() const { return mode() == VFSI_READS || mode() == VFSI_UPDATES; }
  bool is_output() const { return by != nullptr && !by->is_stage(); }
  /// Such a stage may work at the end of a step, on what the stages after the last solve have left.
  bool adds_terms() const { return by != nullptr && by->is_stage() && by->methods().terms != nullptr; }
  std::string title() const {
    return by != nullptr ? fmt::format("{} '{}'", by->instance().type->raw->kind, by->name()) : "the kernel";
  }
  /// What to move another stage before or after.
  std::string landmark() const { return is_output() ? "<record/>" : fmt::format("'{}'", by->name()); }
};

/// All uses of one field of the run, or of the bodies of one kind.
class FieldHistory {
 public:
  FieldHistory(std::string name, unsigned bodies, const std::vector<Use>& uses, const Setup& setup, Problems& problems)
      : name_(std::move(name)),
        bodies_(bodies),
        uses_(uses),
        setup_(setup),
        problems_(problems),
        keeper_(first(VFSI_KEEPS)),
        writer_(first(VFSI_WRITES)),
        adder_(keeper_ == nullptr && writer_ == nullptr ? first(VFSI_ADDS) : nullptr) {}

  void plan(DataFlow& flow) const {
    const Use* provider = keeper_ != nullptr ? keeper_ : (writer_ != nullptr ? writer_ : adder_);
    for (const Use& use : uses_) {
      if (provider == nullptr && setup_.fragment && !use.optional()) provider = &use;
      if (!setup_.fragment) check(use, provider);
    }
    if (provider == nullptr) return;

    PlannedField field{{name_, provider->access->place, std::max(provider->access->components, 1), 0}, bodies_};
    for (const Use& use : uses_) {
      const bool provides = use.mode() == VFSI_KEEPS || use.mode() == VFSI_WRITES || &use == provider;
      field.flags |= use.access->flags & (provides ? field_flags : unsigned{VFSI_CARRIED});
      if (use.access->place == field.place &&
          (use.access->components == 0 || use.access->components == field.components))
        continue;
      complain(use.by != nullptr ? use : *provider,
               fmt::format("{} and {} disagree on the place or the number of components of {}; rename the field in one",
                           use.title(), provider->title(), title()));
    }
    if (const Grid grid(setup_.grid); (provider->access->flags & VFSI_ALONG_SIDES) != 0) {
      if (!grid.has_open_side()) return;
      field.components = AlongSides::size(grid);
    }
    flow.fields.push_back(field);
    if (adder_ != nullptr) flow.sums.push_back({name_, bodies_, adder_->by});
  }

 private:
  const Use* first(int mode) const {
    const auto found = std::find_if(uses_.begin(), uses_.end(), [&](const Use& use) { return use.mode() == mode; });
    return found != uses_.end() ? &*found : nullptr;
  }

  std::string title() const {
    return bodies_ == 0 ? fmt::format("the field '{}'", name_)
                        : fmt::format("the field '{}' of {} bodies", name_, kind_name(bodies_));
  }

  void complain(const Use& use, const std::string& what) const { problems_.add(use.by->instance().location, what); }

  void check(const Use& use, const Use* provider) const {
    if (use.mode() == VFSI_KEEPS) return check_keeper(use);
    if (use.mode() == VFSI_WRITES || use.optional() || keeper_ != nullptr) return;
    if (adder_ != nullptr && use.mode() == VFSI_ADDS) return check_adder(use);
    if (provider == nullptr) {
      complain(use,
               fmt::format("{} needs {}, which no listed stage provides; {} before {}", use.title(), title(),
                           add_stage_that({VFSI_WRITES, VFSI_KEEPS, VFSI_ADDS}, "a stage that does"), use.landmark()));
    } else if (provider->position > use.position && !(use.is_output() && adder_ != nullptr) &&
               !(use.adds_terms() && adder_ == nullptr)) {
      complain(use, fmt::format("{} needs {} before {} has provided it; move {} before {}", use.title(), title(),
                                provider->title(), provider->landmark(), use.landmark()));
    }
  }

  void check_keeper(const Use& use) const {
    for (const Use& other : uses_) {
      if (other.mode() != VFSI_KEEPS || other.by == nullptr || other.position >= use.position) continue;
      complain(use, fmt::format("{} keeps {}, as does {} of line {}; remove one, or give it another field", use.title(),
                                title(), other.title(), other.by->instance().location.line));
    }
  }

  void check_adder(const Use& use) const {
    const auto reader =
        std::find_if(uses_.rbegin(), uses_.rend(), [](const Use& u) { return u.reads() && !u.is_output(); });
    if (reader == uses_.rend()) {
      complain(use, fmt::format("{} adds to {}, which no listed stage reads; {} after it", use.title(), title(),
                                add_stage_that({VFSI_READS}, "a stage that does")));
    } else if (reader->position < use.position) {
      complain(use, fmt::format("{} adds to {} after its last reader, {}; move {} before {}", use.title(), title(),
                                reader->title(), use.landmark(), reader->landmark()));
    }
  }

  /// The first of `modes` that some known type has.
  std::string add_stage_that(std::initializer_list<int> modes, const std::string& otherwise) const {
    for (const int mode : modes) {
      const auto suits = [&](const vfsi_type& type) {
        const auto accesses = listed(type.accesses);
        return std::any_of(accesses.begin(), accesses.end(), [&](const vfsi_access* access) {
          return access->mode == mode && default_name(type, *access) == name_ &&
                 belongs_to_body(access->place) == (bodies_ != 0) &&
                 (bodies_ == 0 || access->bodies == 0 || (access->bodies & bodies_) != 0);
        });
      };
      const auto stages = setup_.catalog.types("stage");
      if (std::any_of(stages.begin(), stages.end(), [&](const Type* type) { return suits(*type->raw); })) {
        return add_one(setup_.catalog, suits, otherwise);
      }
    }
    return "add " + otherwise;
  }

  static std::string default_name(const vfsi_type& type, const vfsi_access& access) {
    for (const vfsi_parameter* parameter : listed(type.parameters)) {
      if (parameter->fallback != nullptr && access.name == fmt::format("{{{}}}", parameter->name))
        return parameter->fallback;
    }
    return access.name;
  }

  std::string name_;
  unsigned bodies_;
  const std::vector<Use>& uses_;
  const Setup& setup_;
  Problems& problems_;
  const Use *keeper_, *writer_, *adder_;  // the first of each; an adder counts only if the field is a sum
};

/// A sum that becomes a term is added up from one solve to the next, across the record.
void count_from_solve(std::vector<Use>& uses, int solve, int count) {
  const bool is_sum = std::ranges::any_of(uses, [](const Use& use) { return use.mode() == VFSI_ADDS; });
  if (!is_sum || std::ranges::none_of(uses, [](const Use& use) { return use.reads() && use.adds_terms(); })) return;
  for (Use& use : uses) use.position += use.by != nullptr && use.position <= solve ? count : 0;
  std::ranges::stable_sort(uses, {}, &Use::position);
}

}  // namespace

std::string add_one(const Catalog& catalog, const std::function<bool(const vfsi_type&)>& suits,
                    const std::string& otherwise) {
  Words found;
  for (const Type* type : catalog.types("stage")) {
    if (suits(*type->raw)) found.push_back(fmt::format("<stage type=\"{}\"/>", type->raw->name));
  }
  return "add " + (found.empty() ? otherwise : joined(found, " or "));
}

DataFlow plan_data_flow(const std::vector<const Participant*>& order, const Setup& setup) {
  unsigned present = 0;
  for (const BodySetup& body : setup.bodies) present |= body.kind;

  using Key = std::pair<std::string, unsigned>;
  std::map<Key, std::vector<Use>> uses;
  std::vector<Key> keys;  // in the order of first use
  const auto note = [&](const std::string& name, const Use& use) {
    const auto add = [&](unsigned bodies) {
      if (uses[{name, bodies}].empty()) keys.emplace_back(name, bodies);
      uses[{name, bodies}].push_back(use);
    };
    const unsigned wanted = use.access->bodies;
    if (!belongs_to_body(use.access->place)) {
      if (wanted == 0 || (wanted & present) != 0) add(0);
      return;
    }
    for (const unsigned kind : body_kinds) {
      if ((kind & present) != 0 && (wanted == 0 || (wanted & kind) != 0)) add(kind);
    }
  };
  for (const vfsi_access* access : {&vorticity, &level_set}) note(access->name, {nullptr, -1, access});
  for (int position = 0; position < static_cast<int>(order.size()); ++position) {
    for (const FieldUse& use : order[position]->uses) note(use.name, {order[position], position, &use.access});
  }

  const auto solve = std::ranges::find_if(order, [](auto* stage) { return stage->has_role(VFSI_SOLVES); });
  for (const Key& key : keys) {
    if (solve != order.end() && setup.format > 1)
      count_from_solve(uses[key], static_cast<int>(solve - order.begin()), static_cast<int>(order.size()));
  }

  DataFlow flow;
  Problems problems;
  for (const Key& key : keys) FieldHistory(key.first, key.second, uses[key], setup, problems).plan(flow);
  problems.raise();
  return flow;
}

}  // namespace vfsi::kernel

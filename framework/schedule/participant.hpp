// A stage or an output in a run, and the kernel's side of the calls that it makes.
#pragma once

#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "io/log.hpp"
#include "schedule/derived_fields.hpp"
#include "schedule/step_limits.hpp"
#include "schedule/step_messages.hpp"
#include "schedule/thread_team.hpp"
#include "state/state.hpp"

namespace vfsi::kernel {

class FileSink;
class Participant;

/// What all participants share.
struct Surroundings {
  State& state;
  ThreadTeam& team;
  Log& log;
  StepLimits limits;
  StepMessages messages{log};
  DerivedFields derived{};
  std::vector<Participant*> stages{};           // that are not idle
  std::chrono::steady_clock::duration spent{};  // in all participants
  FileSink* files = nullptr;                    // null until the run has a folder
  bool starting = false;                        // fields and columns can be added only then
  bool repeat_start = false;
  bool excused = false;   // the last step, from the estimate of its error
  bool demanded = false;  // something may read, between records, a field that is derived on demand
};

/// A declared access, with the attributes in its name filled in.
struct FieldUse {
  std::string name;
  vfsi_access access;
};

class Participant {
 public:
  /// Without an instance it gives a view for the kernel's own loops.
  Participant(const Instance* instance, Surroundings& surroundings);
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;

  static Participant& of(const vfsi_simulation* view) { return *static_cast<Participant*>(view->kernel); }

  const Instance& instance() const { return *instance_; }
  const char* name() const { return instance_->type->raw->name; }
  const std::string& label() const { return instance_->type->label; }
  bool has_role(unsigned flags) const { return (instance_->type->raw->flags & flags) != 0; }
  /// It stands for the kernel, or for a program that drives the run.
  bool is_kernel() const { return instance_ == nullptr; }
  bool is_stage() const { return instance_ != nullptr && std::string_view(instance_->type->raw->kind) == "stage"; }
  /// Of a stage.
  const vfsi_stage& methods() const { return *static_cast<const vfsi_stage*>(instance_->object.methods); }
  /// Whether it knows that a step may be taken again. Another may say a thing only once, which must then not be lost.
  bool expects_repeats() const {
    return is_stage() && (methods().show_signals != nullptr || methods().give_warnings != nullptr);
  }
  Surroundings& surroundings() const { return surroundings_; }
  const vfsi_simulation* view() const { return &view_; }
  double seconds() const { return std::chrono::duration<double>(spent_).count(); }

  /// Calls one of its functions, if it has it, and counts the time, less that of those whom it calls in turn.
  template <class Methods, class Function, class... Arguments>
  vfsi_error call(Function Methods::*method, Arguments... arguments) {
    const Function function = static_cast<const Methods*>(instance_->object.methods)->*method;
    if (function == nullptr) return nullptr;
    const auto start = std::chrono::steady_clock::now();
    const auto before = surroundings_.spent;
    const vfsi_error error = function(instance_->object.self, &view_, arguments...);
    const auto own = (std::chrono::steady_clock::now() - start) - (surroundings_.spent - before);
    spent_ += own;
    surroundings_.spent += own;
    return error != nullptr ? explained(error) : nullptr;
  }

  /// Those that it declares, and then those of the fields that it makes in start().
  std::vector<FieldUse> uses;
  bool idle = false, has_columns = false;
  bool has_written = false;  // an output, since the stepper last looked
  std::int64_t iterations = 0;
  std::map<std::string, double, std::less<>> work;  // as it has counted it
  FileSink* files = nullptr;                        // in place of the run's folder

 private:
  /// Puts a failed allocation in words.
  vfsi_error explained(vfsi_error error) const;

  const Instance* instance_;
  Surroundings& surroundings_;
  vfsi_simulation view_;
  std::chrono::steady_clock::duration spent_{};
};

/// The error that ends a run, unless a shorter step does without it.
struct StepFailure : std::runtime_error {
  StepFailure(const std::string& message, const Participant* stage) : std::runtime_error(message), culprit(stage) {}
  const Participant* culprit;
};

/// "step 12, t = 0.3: stage 'x' (its library): cause"
StepFailure failure(const vfsi_clock& clock, const Participant* culprit, const std::string& cause);

}  // namespace vfsi::kernel

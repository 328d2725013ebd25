// Stages: the steps of the algorithm. A stage's struct has any of these, each taking a const vfsi::Simulation&.
//   void prepare(...)    before fields exist: checks the input and looks at the bodies
//   bool idle(...)       true if there is nothing to do in this run; the stage is then dropped
//   void start(...)      sets first values
//   void step(...)
//   void limit(...)      bounds the next time step
//   void measure(...)    brings its columns up to date, before an output is written
// Members are not saved in checkpoints unless describe() ties them to the kernel, so the others must be caches.
#pragma once

#include <vfsi/plugin.hpp>
#include <vfsi/simulation.hpp>

namespace vfsi::detail {

template <class T>
struct StageAdapter {
  static vfsi_error prepare(void* self, const vfsi_simulation* raw, int* idle) {
    return guarded([&] {
      T& stage = Instance<T>::of(self).object;
      Simulation simulation(raw);
      if constexpr (requires { stage.prepare(simulation); }) stage.prepare(simulation);
      if constexpr (requires { stage.idle(simulation); }) *idle = stage.idle(simulation) ? 1 : 0;
    });
  }

  /// Calls action(stage, simulation), if the stage has the function that it names.
  template <class Action>
  static vfsi_error call(void* self, const vfsi_simulation* raw, Action action) {
    if constexpr (std::is_invocable_v<Action, T&, Simulation&>) {
      Simulation simulation(raw);
      return call_bound<T>(self, [&](T& stage) { action(stage, simulation); });
    }
    return nullptr;
  }

  static vfsi_error start(void* self, const vfsi_simulation* raw) {
    if (const vfsi_error error = guarded([&] { Description<T>::instance().bind(Instance<T>::of(self), raw); })) {
      return error;
    }
    return call(self, raw, [](auto& stage, auto& now) -> decltype(stage.start(now)) { return stage.start(now); });
  }
  static vfsi_error step(void* self, const vfsi_simulation* raw) {
    return call(self, raw, [](auto& stage, auto& now) -> decltype(stage.step(now)) { return stage.step(now); });
  }
  static vfsi_error limit(void* self, const vfsi_simulation* raw) {
    return call(self, raw, [](auto& stage, auto& now) -> decltype(stage.limit(now)) { return stage.limit(now); });
  }
  static vfsi_error measure(void* self, const vfsi_simulation* raw) {
    return call(self, raw, [](auto& stage, auto& now) -> decltype(stage.measure(now)) { return stage.measure(now); });
  }

  static constexpr vfsi_stage methods{sizeof(vfsi_stage), prepare, start, step, limit, measure};
};

}  // namespace vfsi::detail

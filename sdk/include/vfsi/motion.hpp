// Motions of rigid bodies. A motion's struct has
//   vfsi::Guides guide(double time, double dt) const;    for x, y and the angle; Guides{} leaves all free
//   void launch(vfsi::Launch&) const;                    optional: a pivot, and velocities at the start
#pragma once

#include <algorithm>
#include <array>
#include <vfsi/plugin.hpp>

namespace vfsi {

using Guide = vfsi_guide;
using Guides = std::array<Guide, 3>;
using Launch = vfsi_launch;

/// A coordinate that follows a given path.
inline Guide held(double displacement = 0, double rate = 0) { return {1, displacement, rate, 0, 0, 0}; }

/// A coordinate that changes at a given rate.
inline Guide held_by_rate(double rate) { return {VFSI_HELD_BY_RATE, 0, rate, 0, 0, 0}; }

/// Some plugin's motion, for use by stages.
class Motion : public detail::Handle<vfsi_motion> {
 public:
  using Handle::Handle;

  Guides guide(double time, double dt) const {
    Guides guides{};
    call(&vfsi_motion::guide, time, dt, guides.data());
    return guides;
  }
  Launch launch() const {
    Launch launch{};
    launch.size = sizeof(launch);
    if (methods().launch != nullptr) call(&vfsi_motion::launch, &launch);
    return launch;
  }
  /// Whether forces move any of the three coordinates.
  bool is_free() const {
    const Guides guides = guide(0, 0);
    return std::any_of(guides.begin(), guides.end(), [](const Guide& guide) { return guide.held == 0; });
  }
  /// Whether it holds the body at rest, at each of a few times up to `end`.
  bool stays_still(double end) const {
    const Guides first = guide(0, 0);
    for (const double share : {0.0, 0.137, 0.618, 1.0}) {
      Guides guides{};
      if (detail::guarded([&] { guides = guide(share * end, 0); }) != nullptr) return false;
      for (int n = 0; n < 3; ++n) {
        const Guide& now = guides[n];
        if (now.held == 0 || now.held == VFSI_HELD_BY_RATE || now.rate != 0 ||
            now.displacement != first[n].displacement)
          return false;
      }
    }
    return true;
  }
};

namespace detail {

template <class T>
struct MotionAdapter {
  static vfsi_error guide(const void* self, double time, double dt, vfsi_guide guides[3]) {
    return guarded([&] {
      const Guides given = Instance<T>::of(self).object.guide(time, dt);
      std::copy(given.begin(), given.end(), guides);
    });
  }

  static vfsi_error launch(const void* self, vfsi_launch* launch) {
    return guarded([&] {
      const T& motion = Instance<T>::of(self).object;
      if constexpr (requires { motion.launch(*launch); }) motion.launch(*launch);
    });
  }

  static constexpr vfsi_motion methods{sizeof(vfsi_motion), guide, launch};
};

}  // namespace detail
}  // namespace vfsi

// y = A (1 - cos(w t)), with x and the angle held.
#include <cmath>
#include <vfsi/motion.hpp>

struct Heave {
  double amplitude, angular_frequency;

  static void describe(vfsi::Description<Heave>& d) {
    d.motion("@NAME@", "The body moves up and down, starting from rest.");
    d.required("amplitude", &Heave::amplitude, "Amplitude A");
    d.required("angular-frequency", &Heave::angular_frequency, "Angular frequency w").positive();
  }

  // For x, y and the angle. With {} in place of held(), the flow moves that coordinate.
  vfsi::Guides guide(double time, double /*dt*/) const {
    const double phase = angular_frequency * time;
    const double height = amplitude * (1 - std::cos(phase));
    const double rate = amplitude * angular_frequency * std::sin(phase);
    return {vfsi::held(), vfsi::held(height, rate), vfsi::held()};
  }
};

VFSI_PLUGIN(Heave)

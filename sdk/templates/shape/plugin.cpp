// The points within half the thickness of a circle.
#include <cmath>
#include <vfsi/shape.hpp>

struct Ring {
  vfsi::Vec2 center;
  double radius, thickness;

  static void describe(vfsi::Description<Ring>& d) {
    d.shape("@NAME@", "A ring.");
    d.required("center", &Ring::center, "Centre");
    d.required("radius", &Ring::radius, "Radius of its middle line").positive();
    d.required("thickness", &Ring::thickness, "Thickness of its wall").positive();
  }

  // Negative inside.
  double distance(vfsi::Vec2 point) const { return std::abs(norm(point - center) - radius) - thickness / 2; }

  vfsi::Bounds bounds() const {
    const vfsi::Vec2 reach{radius + thickness / 2, radius + thickness / 2};
    return {center - reach, center + reach};
  }
};

VFSI_PLUGIN(Ring)

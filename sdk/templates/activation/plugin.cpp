// A muscle that stretches along x by s = exp(a sin(2 pi t / T)), and along y by 1 / s to keep its area.
#include <cmath>
#include <numbers>
#include <vfsi/activation.hpp>

struct Pulse {
  double period;
  double strain = 0.1;

  static void describe(vfsi::Description<Pulse>& d) {
    d.activation("@NAME@", "The whole body lengthens and shortens in turn.");
    d.required("period", &Pulse::period, "Period T").positive();
    d.optional("strain", &Pulse::strain, "Greatest logarithmic strain a");
  }

  Eigen::Matrix2d stretch(vfsi::Vec2 /*material_point*/, double time) const {
    const double s = std::exp(strain * std::sin(2 * std::numbers::pi * time / period));
    return vfsi::tensor(s, 0, 0, 1 / s);
  }
};

VFSI_PLUGIN(Pulse)

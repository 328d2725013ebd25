// W = G (tr B - 2) / 2 and sigma = G B, with B = F F^T.
#include <vfsi/material.hpp>

struct NeoHookean {
  double shear_modulus;

  static void describe(vfsi::Description<NeoHookean>& d) {
    d.material("neo-hookean", "The simplest rubber: shear stress in proportion to shear, at any strain.");
    d.required("shear-modulus", &NeoHookean::shear_modulus, "Shear modulus G").positive();
  }

  double energy(const Eigen::Matrix2d& F) const { return 0.5 * shear_modulus * (F.squaredNorm() - 2); }
  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const { return shear_modulus * F * F.transpose(); }
};

VFSI_PLUGIN(NeoHookean)

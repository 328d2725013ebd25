// W = G (I - 2) / 2 + c3 (I - 2)^2 and sigma = (G + 4 c3 (I - 2)) B, with I = tr B. In plane strain the first two
// invariants are equal, so the law's c1 and c2 act only through G = 2 (c1 + c2).
#include <vfsi/material.hpp>

struct MooneyRivlin {
  double shear_modulus;
  double c3 = 0;

  static void describe(vfsi::Description<MooneyRivlin>& d) {
    d.material("mooney-rivlin", "Rubber whose shear stress has a cubic term.");
    d.required("shear-modulus", &MooneyRivlin::shear_modulus, "Shear modulus G = 2 (c1 + c2)").positive();
    d.optional("c3", &MooneyRivlin::c3, "Factor of (tr B - 2)^2 in the energy").non_negative();
  }

  double energy(const Eigen::Matrix2d& F) const {
    const double strain = F.squaredNorm() - 2;
    return (0.5 * shear_modulus + c3 * strain) * strain;
  }
  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const {
    return (shear_modulus + 4 * c3 * (F.squaredNorm() - 2)) * F * F.transpose();
  }
};

VFSI_PLUGIN(MooneyRivlin)

// W = G (e + b e^2 / 2) / 2 and sigma = G (1 + b e) B, with B = F F^T and e = tr B - 2.
#include <vfsi/material.hpp>

struct Law {
  double shear_modulus;
  double stiffening = 1;

  static void describe(vfsi::Description<Law>& d) {
    d.material("@NAME@", "Rubber that stiffens with strain.");
    d.required("shear-modulus", &Law::shear_modulus, "Small-strain shear modulus G").positive();
    d.optional("stiffening", &Law::stiffening, "Coefficient b; 0 is neo-Hookean").non_negative();
  }

  double energy(const Eigen::Matrix2d& F) const {
    const double e = F.squaredNorm() - 2;
    return 0.5 * shear_modulus * (e + 0.5 * stiffening * e * e);
  }

  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const {
    const double e = F.squaredNorm() - 2;
    return shear_modulus * (1 + stiffening * e) * F * F.transpose();
  }
};

VFSI_PLUGIN(Law)

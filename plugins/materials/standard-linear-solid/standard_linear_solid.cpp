// A neo-Hookean spring beside a Maxwell branch. The branch's strain is Be = F M F^T, where the material tensor M
// starts as I and forgets the old shape at the rate dM/dt = (C^-1 - M) / tau, with C = F^T F. So
//   sigma = G (B + r Be)    and    W = G (tr B - 2 + r (tr Be - 2 - ln det Be)) / 2,
// and after a step of any size in strain the branch's stress falls as e^(-t / tau). A rotation changes neither C nor M.
#include <algorithm>
#include <array>
#include <cmath>
#include <vfsi/material.hpp>

struct StandardLinearSolid {
  double shear_modulus;
  double relaxing_ratio = 1, relaxation_time = 1;
  std::array<double, 3> memory;  // xx, xy and yy of M - I

  static void describe(vfsi::Description<StandardLinearSolid>& d) {
    using Law = StandardLinearSolid;
    d.material("standard-linear-solid", "A viscoelastic solid, part of whose stress fades with time.");
    d.required("shear-modulus", &Law::shear_modulus, "Shear modulus G that is left after a long time").positive();
    d.optional("relaxing-ratio", &Law::relaxing_ratio, "Modulus of the part that fades, over G").non_negative();
    d.optional("relaxation-time", &Law::relaxation_time, "Time in which that part falls by a factor e").positive();
  }

  double energy(const Eigen::Matrix2d& F) const {
    // Memory that was extrapolated past a body's edge need not be positive definite.
    const double branch = branch_strain(F).trace() - 2 - std::log(std::max(remembered().determinant(), 1e-6));
    return 0.5 * shear_modulus * (F.squaredNorm() - 2 + relaxing_ratio * branch);
  }
  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const {
    return shear_modulus * (F * F.transpose() + relaxing_ratio * branch_strain(F));
  }
  /// A shear wave along n has the modulus n . sigma n, so this is the larger principal stress.
  double modulus(const Eigen::Matrix2d& F) const {
    const Eigen::Matrix2d sigma = stress(F);
    return 0.5 * sigma.trace() + norm(vfsi::Vec2{0.5 * (sigma(0, 0) - sigma(1, 1)), sigma(0, 1)});
  }

  /// Exact if F stays as it is during the step.
  void relax(const Eigen::Matrix2d& F, double dt) {
    const Eigen::Matrix2d C = F.transpose() * F;
    const std::array goal{C(1, 1) - 1, -C(0, 1), C(0, 0) - 1};
    const double forgotten = -std::expm1(-dt / relaxation_time);
    for (int m = 0; m < 3; ++m) memory[m] += forgotten * (goal[m] - memory[m]);
  }

  Eigen::Matrix2d remembered() const { return vfsi::tensor(1 + memory[0], memory[1], memory[1], 1 + memory[2]); }
  Eigen::Matrix2d branch_strain(const Eigen::Matrix2d& F) const { return F * remembered() * F.transpose(); }
};

VFSI_PLUGIN(StandardLinearSolid)

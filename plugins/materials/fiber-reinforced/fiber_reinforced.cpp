// A neo-Hookean matrix with fibres along the material direction a, which buckle rather than bear compression:
// W = G (tr B - 2 + k s^2) / 2 and sigma = G (B + 2 k s (F a)(F a)^T), with s = max(|F a|^2 - 1, 0).
#include <algorithm>
#include <cmath>
#include <vfsi/material.hpp>

struct FiberReinforced {
  double shear_modulus;
  double reinforcement = 5, angle = 0;
  Eigen::Vector2d direction;

  static void describe(vfsi::Description<FiberReinforced>& d) {
    d.material("fiber-reinforced", "Rubber with one family of fibres that resist being stretched.");
    d.required("shear-modulus", &FiberReinforced::shear_modulus, "Shear modulus G of the matrix").positive();
    d.optional("reinforcement", &FiberReinforced::reinforcement, "Stiffness k of the fibres, over G").non_negative();
    d.optional("angle", &FiberReinforced::angle, "Direction of the fibres at rest");
  }

  void prepare() { direction = {std::cos(angle), std::sin(angle)}; }

  double energy(const Eigen::Matrix2d& F) const {
    return 0.5 * shear_modulus * (F.squaredNorm() - 2 + reinforcement * vfsi::square(extension(F * direction)));
  }
  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const {
    const Eigen::Vector2d fiber = F * direction;
    return shear_modulus * (F * F.transpose() + 2 * reinforcement * extension(fiber) * fiber * fiber.transpose());
  }

  static double extension(const Eigen::Vector2d& fiber) { return std::max(fiber.squaredNorm() - 1, 0.0); }
};

VFSI_PLUGIN(FiberReinforced)

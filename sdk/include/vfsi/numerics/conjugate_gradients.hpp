// Preconditioned conjugate gradients for A x = b, on vectors that are laid out as their problem likes.
#pragma once

#include <cmath>

namespace vfsi {

struct Convergence {
  int iterations = 0;  // the uses of the preconditioner
  bool reached = false;
};

/// The problem comes with a first x and its residual r, and has
///   double precondition()       z = B r; returns r . z, the square of the error as far as B knows it
///   bool is_small(error)        whether that is small enough
///   double aim(kept)            d = z + kept d, where the first d is not read; returns d . A d
///   void advance(step)          x += step d, and r -= step A d
/// If it also has `bool has_arrived(error)`, that is asked after each advance, with the error before it.
template <class Problem>
Convergence conjugate_gradients(Problem&& problem, int most_iterations) {
  double last = 0;
  for (int count = 1; count <= most_iterations; ++count) {
    const double error = problem.precondition();
    if (!std::isfinite(error)) return {count, false};
    if (problem.is_small(error)) return {count, true};
    const double stiffness = problem.aim(count > 1 ? error / last : 0);
    problem.advance(error / stiffness);
    last = error;
    if constexpr (requires { problem.has_arrived(error); }) {
      if (problem.has_arrived(error)) return {count, true};
    }
  }
  return {most_iterations, false};
}

}  // namespace vfsi

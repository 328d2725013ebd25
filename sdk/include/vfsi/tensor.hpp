// Eigen's 2 x 2 tensors, for materials and activations.
#pragma once

// The SDK's loops are vectorised across points, which Eigen's own vector code within a tensor would prevent.
#if !defined(EIGEN_WORLD_VERSION) && !defined(EIGEN_DONT_VECTORIZE)
#define EIGEN_DONT_VECTORIZE
#endif

#include <Eigen/Core>
#include <Eigen/LU>

namespace vfsi {

inline Eigen::Matrix2d tensor(double xx, double xy, double yx, double yy) {
  Eigen::Matrix2d result;
  result(0, 0) = xx;
  result(0, 1) = xy;
  result(1, 0) = yx;
  result(1, 1) = yy;
  return result;
}

}  // namespace vfsi

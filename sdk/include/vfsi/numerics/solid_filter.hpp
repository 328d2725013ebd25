// The filter between the flow and an elastic solid. The inverse map moves with the filtered velocity, and the stress
// acts through the filtered force, so the work that one does is the energy that the other stores.
#pragma once

#include <vfsi/field.hpp>

namespace vfsi {

/// Each component is first averaged along its own axis with the weights 1/4, 1/2, 1/4. A velocity from centred
/// differences of a stream function is then free of divergence at the cells' corners, where strain is measured, and a
/// solid keeps its area. The factor 1 - h^2 laplacian / 4 then takes back the blur. It reaches two cells.
inline Vec2 solid_filter(const VectorField& f, int i, int j) {
  const auto filter = [&](const ScalarField& part, int di, int dj) {
    const auto at = [&](int along, int across) {
      return part(i + along * di + across * dj, j + along * dj + across * di);
    };
    const auto beside = [&](int along) { return at(along, 1) + at(along, -1); };
    const double ring = (at(2, 0) + at(-2, 0)) + (beside(1) + beside(-1)) + 2 * beside(0);
    return 7.0 / 8 * at(0, 0) + 3.0 / 8 * (at(1, 0) + at(-1, 0)) - 1.0 / 16 * ring;
  };
  return {filter(f.x, 1, 0), filter(f.y, 0, 1)};
}

}  // namespace vfsi

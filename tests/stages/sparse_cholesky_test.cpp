#include <gtest/gtest.h>

#include <vector>
#include <vfsi/solve/sparse_cholesky.hpp>

#include "harness.hpp"

namespace {

// Chains of springs, each tied down at its first node and pulled at its last. Their nodes are numbered by turns.
TEST(SparseCholesky, SeparateChainsOfSpringsEachStretchByTheirOwnLoad) {
  vfsi::testing::Harness harness(
      "<simulation format='1' name='test'><domain size='1, 1' cells='8, 8' x='periodic' y='periodic'/>"
      "<fluid density='1' viscosity='0'/></simulation>",
      {.threads = 2});
  vfsi::detail::SparseCholesky factors;
  constexpr int length = 400;
  for (const int chains : {7, 2, 11}) {
    vfsi::detail::SparseRows springs;
    std::vector<double> stiffnesses;
    const int nodes = chains * length;
    std::vector<double> values(nodes);
    for (int node = 0; node < nodes; ++node) {
      springs.add(node, 1);
      if (node >= chains) springs.add(node - chains, -1);
      springs.close();
      stiffnesses.push_back(1 + node % chains);
      values[node] = node >= nodes - chains ? 3 : 0;
    }
    ASSERT_TRUE(factors.factorise(harness.simulation(), nodes, springs, stiffnesses));
    factors.solve(harness.simulation(), values);
    for (int node = 0; node < nodes; ++node) {
      const int stretched = 1 + node / chains;
      ASSERT_NEAR(values[node], 3.0 * stretched / stiffnesses[node], 1e-7);
    }

    stiffnesses.back() = -1;
    EXPECT_FALSE(factors.factorise(harness.simulation(), nodes, springs, stiffnesses));
  }
}

}  // namespace

#include "sparse_cholesky.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "harness.hpp"

namespace {

vfsi::testing::Harness two_threads() {
  return vfsi::testing::Harness(
      "<simulation format='1' name='test'><domain size='1, 1' cells='8, 8' x='periodic' y='periodic'/>"
      "<fluid density='1' viscosity='0'/></simulation>",
      {.threads = 2});
}

void close(poisson::SumOfSquares& matrix, double weight) {
  matrix.rows.close();
  matrix.weights.push_back(weight);
}

// Chains of springs, each tied down at its first node and pulled at its last. Their nodes are numbered by turns.
TEST(SparseCholesky, SeparateChainsOfSpringsEachStretchByTheirOwnLoad) {
  const vfsi::testing::Harness harness = two_threads();
  poisson::SparseCholesky factors;
  constexpr int length = 400;
  for (const int chains : {7, 1, 11}) {
    poisson::SumOfSquares springs;
    const int nodes = chains * length;
    std::vector<double> values(nodes);
    for (int node = 0; node < nodes; ++node) {
      springs.sites.push_back({{node / chains, node % chains}, false});
      springs.rows.add(node, 1);
      if (node >= chains) springs.rows.add(node - chains, -1);
      close(springs, 1 + node % chains);
      values[node] = node >= nodes - chains ? 3 : 0;
    }
    poisson::SumOfSquares unstable = springs;
    ASSERT_TRUE(factors.factorise(harness.simulation(), springs));
    factors.solve(harness.simulation(), values);
    for (int node = 0; node < nodes; ++node) {
      const int stretched = 1 + node / chains;
      ASSERT_NEAR(values[node], 3.0 * stretched / (1 + node % chains), 1e-7);
    }

    unstable.weights.back() = -1;
    EXPECT_FALSE(factors.factorise(harness.simulation(), unstable));
  }
}

// A grid that wraps around, with short rows, long ones, and two unknowns that are linked to cells far apart.
TEST(SparseCholesky, GivesBackTheVectorThatTheMatrixWasMultipliedBy) {
  constexpr int nx = 45;
  constexpr int ny = 31;
  const auto cell = [](int i, int j) { return j % ny * nx + i % nx; };
  poisson::SumOfSquares matrix;
  for (int n = 0; n < nx * ny + 2; ++n) matrix.sites.push_back({{n % nx, n / nx}, n >= nx * ny});
  for (int n = 0; n < nx * ny; ++n) {
    matrix.rows.add(n, 1);
    close(matrix, 0.1);
    const int width = n % 7 == 0 ? 5 : 2;
    for (int k = 0; k < width * width; ++k)
      matrix.rows.add(cell(n % nx + k % width, n / nx + k / width), std::cos(n + k * k));
    if (n % 97 == 0) matrix.rows.add(nx * ny + n % 2, 1);
    close(matrix, 1 + n % 3);
  }
  std::vector<double> solution(matrix.sites.size());
  for (std::size_t n = 0; n < solution.size(); ++n) solution[n] = std::sin(0.1 * static_cast<double>(n * n));
  std::vector<double> values(solution.size());
  for (int row = 0; row < matrix.rows.size(); ++row)
    matrix.rows[row].add_to(values.data(), matrix.weights[row] * matrix.rows[row].dot(solution.data()));

  const vfsi::testing::Harness harness = two_threads();
  poisson::SparseCholesky factors;
  ASSERT_TRUE(factors.factorise(harness.simulation(), matrix));
  factors.solve(harness.simulation(), values);
  for (std::size_t n = 0; n < solution.size(); ++n) ASSERT_NEAR(values[n], solution[n], 1e-10);
}

}  // namespace

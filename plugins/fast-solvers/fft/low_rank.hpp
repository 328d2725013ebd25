// A kernel that is the smoother the farther it is from (0, 0), as a sum of a few dozen products,
//
//   K(p, q) = sum_r U_r(p) V_r(q).
//
// This is adaptive cross approximation: each term is the row and the column through the largest error that is left.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

class LowRank {
 public:
  /// Sources and targets go four at a time, so that each factor is loaded once for all of them.
  using Four = std::array<double, 4>;

  LowRank() = default;
  /// Of kernel(p, q) for 0 <= p < counts[0] and 0 <= q < counts[1].
  template <class Kernel>
  LowRank(std::array<int, 2> counts, double tolerance, Kernel kernel) {
    std::vector<Sample> samples;
    for (const int p : graded(counts[0])) {
      for (const int q : graded(counts[1])) samples.push_back({p, q, kernel(p, q)});
    }
    while (true) {
      const Sample worst = std::ranges::max(samples, {}, [](const Sample& sample) { return std::abs(sample.error); });
      if (std::abs(worst.error) <= tolerance) return;
      Term term;
      for (int p = 0; p < counts[0]; ++p) term[0].push_back((kernel(p, worst.q) - at(p, worst.q)) / worst.error);
      for (int q = 0; q < counts[1]; ++q) term[1].push_back(kernel(worst.p, q) - at(worst.p, q));
      for (Sample& sample : samples) sample.error -= term[0][sample.p] * term[1][sample.q];
      terms_.push_back(std::move(term));
    }
  }

  /// Sums the kernel times the sources over its index number `summed`.
  void apply(int summed, std::span<const Four> sources, std::span<Four> targets) const {
    std::ranges::fill(targets, Four{});
    for (const Term& term : terms_) {
      const Four amount = product(term[summed], sources);
      const double* factors = term[1 - summed].data();
      for (std::size_t n = 0; n < targets.size(); ++n) add(targets[n], factors[n], amount);
    }
  }

 private:
  using Term = std::array<std::vector<double>, 2>;
  struct Sample {
    int p, q;
    double error;
  };

  /// Every index at first, and then fewer and fewer.
  static std::vector<int> graded(int count) {
    std::vector<int> indices;
    for (int n = 0; n < count - 1; n += 1 + n / 16) indices.push_back(n);
    indices.push_back(count - 1);
    return indices;
  }

  double at(int p, int q) const {
    double sum = 0;
    for (const Term& term : terms_) sum += term[0][p] * term[1][q];
    return sum;
  }

  static void add(Four& sum, double factor, const Four& term) {
#pragma omp simd
    for (int k = 0; k < 4; ++k) sum[k] += factor * term[k];
  }

  /// In several sums, so that none waits for the last.
  static Four product(std::span<const double> factors, std::span<const Four> sources) {
    std::array<Four, 4> sums{};
    std::size_t n = 0;
    for (; n + sums.size() <= sources.size(); n += sums.size()) {
      for (std::size_t k = 0; k < sums.size(); ++k) add(sums[k], factors[n + k], sources[n + k]);
    }
    for (; n < sources.size(); ++n) add(sums[0], factors[n], sources[n]);
    for (std::size_t k = 1; k < sums.size(); ++k) add(sums[0], 1, sums[k]);
    return sums[0];
  }

  std::vector<Term> terms_;
};

// Loops on the kernel's threads. Work is cut up by its size alone, and sums are taken in a fixed order, so results
// are the same to the bit for any number of threads. A loop within a loop runs on the thread that meets it.
#pragma once

#include <vfsi/abi.h>

#include <algorithm>
#include <array>
#include <vfsi/error.hpp>
#include <vfsi/geometry.hpp>
#include <vfsi/vectorize.hpp>

namespace vfsi {

/// Calls visit(i, j) on this thread, on several cells at once, so it must not write what another cell's call reads or
/// writes. The callable is copied and flattened into the loop, which is what lets the compiler vectorise it.
template <class Visit>
[[gnu::flatten]] void sweep(Box box, Visit visit) {
  for (int j = box.j0; j < box.j1; ++j) {
    VFSI_INDEPENDENT
    for (int i = box.i0; i < box.i1; ++i) visit(i, j);
  }
}

/// Partial sums, or maxima, that stay in a vector register from one row to the next.
class Tally {
 public:
  /// These two take term(n) for begin <= n < end.
  template <class Term>
  void add(int begin, int end, Term term) {
    fold(begin, end, term, [](double sum, double value) { return sum + value; });
  }
  template <class Term>
  void raise(int begin, int end, Term term) {
    fold(begin, end, term, [](double most, double value) { return value > most ? value : most; });
  }

  double sum() const { return ((at_[0] + at_[4]) + (at_[2] + at_[6])) + ((at_[1] + at_[5]) + (at_[3] + at_[7])); }
  double largest() const { return *std::max_element(at_.begin(), at_.end()); }

 private:
  static constexpr int count = 8;

  template <class Term, class Combine>
  void fold(int begin, int end, Term term, Combine combine) {
    std::array<double, count> parts = at_;
    for (; begin + count <= end; begin += count) {
      VFSI_INDEPENDENT
#pragma GCC unroll 1
      for (int n = 0; n < count; ++n) parts[n] = combine(parts[n], term(begin + n));
    }
    at_ = parts;
    const int rest = (end - begin) % count;
    VFSI_INDEPENDENT
    for (int n = 0; n < rest; ++n) at_[n] = combine(at_[n], term(begin + n));
  }

  alignas(64) std::array<double, count> at_{};
};

class Threads {
 public:
  explicit Threads(const vfsi_simulation* simulation) : simulation_(simulation) {}

  /// Calls task(k) for 0 <= k < count.
  template <class Task>
  void parallel(int count, Task task) const {
    if (count == 1) return task(0);
    const auto call = [](void* context, int k) { return detail::guarded([&] { (*static_cast<Task*>(context))(k); }); };
    if (count > 1) detail::raise(simulation_->host->parallel(simulation_, count, call, &task));
  }

  /// Calls visit(strip) on boxes of whole rows that together make up `box`.
  template <class Visit>
  void for_each_strip(const Box& box, Visit visit) const {
    const int count = strip_count(box);
    parallel(count, [&](int k) { visit(strip(box, k, count)); });
  }

  /// Calls visit(j).
  template <class Visit>
  void for_each_row(const Box& box, Visit visit) const {
    for_each_strip(box, [&](const Box& rows) {
      for (int j = rows.j0; j < rows.j1; ++j) visit(j);
    });
  }

  /// Calls visit(i, j) as sweep() does.
  template <class Visit>
  void for_each_cell(const Box& box, Visit visit) const {
    for_each_strip(box, [&](const Box& rows) { sweep(rows, visit); });
  }

  /// Folds the results of visit(strip) into `total` with combine(total, result).
  template <class Result, class Visit, class Combine>
  Result reduce(const Box& box, Result total, Visit visit, Combine combine) const {
    std::array<Result, most_strips> parts;
    const int count = strip_count(box);
    parallel(count, [&](int k) { parts[k] = visit(strip(box, k, count)); });
    for (int k = 0; k < count; ++k) total = combine(total, parts[k]);
    return total;
  }

  /// The sum of term(i, j).
  template <class Term>
  double sum(const Box& box, Term term) const {
    return reduce(
        box, 0.0, [&](const Box& rows) { return sum_of(rows, term); }, [](double a, double b) { return a + b; });
  }

  /// The largest of 0 and all term(i, j).
  template <class Term>
  double largest(const Box& box, Term term) const {
    return reduce(
        box, 0.0, [&](const Box& rows) { return largest_of(rows, term); },
        [](double a, double b) { return std::max(a, b); });
  }

 protected:
  const vfsi_simulation* simulation_;

 private:
  static constexpr int most_strips = 64;
  static constexpr std::size_t least_cells = 2048;  // fewer are not worth another thread's while

  static int strip_count(const Box& box) {
    if (box.empty()) return 0;
    const auto count = static_cast<int>(std::min<std::size_t>(box.cells() / least_cells, most_strips));
    return std::max(std::min(count, box.ny()) & ~1, 1);
  }
  static Box strip(const Box& box, int k, int count) {
    return {box.i0, box.j0 + box.ny() * k / count, box.i1, box.j0 + box.ny() * (k + 1) / count};
  }

  template <class Term>
  [[gnu::flatten]] static double sum_of(Box box, Term term) {
    Tally total;
    for (int j = box.j0; j < box.j1; ++j) total.add(box.i0, box.i1, [&](int i) { return term(i, j); });
    return total.sum();
  }

  template <class Term>
  [[gnu::flatten]] static double largest_of(Box box, Term term) {
    Tally most;
    for (int j = box.j0; j < box.j1; ++j) most.raise(box.i0, box.i1, [&](int i) { return term(i, j); });
    return most.largest();
  }
};

}  // namespace vfsi

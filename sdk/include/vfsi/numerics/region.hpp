// Loops over only the cells that matter, so that a bent or hollow body costs its area and not that of its window.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <vector>
#include <vfsi/threads.hpp>

namespace vfsi {

class Marks;

/// All of a box, or those of its cells that are near marked ones. It is cheap to copy, and valid until the marks
/// change.
class Region {
 public:
  Region() = default;
  Region(const Box& box) : box_(box) {}

  const Box& box() const { return box_; }
  Region within(const Box& limit) const { return {intersection(box_, limit), marks_, margin_}; }
  /// With all cells that a stencil of this reach would read.
  Region grown(int cells) const { return {box_.grown(cells), marks_, margin_ + cells}; }

  /// Calls visit(run) on boxes of one row that together make up the region, in order and on this thread.
  template <class Visit>
  void for_each_run(Visit visit) const;

 private:
  friend Marks;
  Region(const Box& box, const Marks* marks, int margin) : box_(box), marks_(marks), margin_(margin) {}

  Box box_;
  const Marks* marks_ = nullptr;
  int margin_ = 0;
};

/// A bit for each group of cells along a row. Like a Buffer it only ever grows.
class Marks {
 public:
  /// Marks the groups that meet `among` and hold a cell where wanted(i, j). That may be asked of any cell in its box.
  template <int Group = 8, class Wanted>
  Region find(const Threads& threads, const Region& among, Wanted wanted) {
    box_ = among.box();
    group_ = Group;
    words_ = (std::max(box_.nx(), 0) + 64 * Group - 1) / (64 * Group);
    const auto needed = static_cast<std::size_t>(words_) * std::max(box_.ny(), 0);
    if (bits_.size() < needed) bits_.resize(2 * needed);
    threads.for_each_strip(box_, [&](const Box& strip) {
      std::fill(row(strip.j0), row(strip.j1), 0);
      among.within(strip).for_each_run([&](const Box& run) { mark<Group>(run, wanted); });
    });
    return region();
  }

  /// Takes the groups of `all` that are not among `some`. Both were found in the same box, with the same groups.
  Region subtract(const Marks& all, const Marks& some) {
    box_ = all.box_;
    group_ = all.group_;
    words_ = all.words_;
    if (bits_.size() < all.bits_.size()) bits_.resize(all.bits_.size());
    const auto count = static_cast<std::size_t>(words_) * std::max(box_.ny(), 0);
    for (std::size_t n = 0; n < count; ++n) bits_[n] = all.bits_[n] & ~some.bits_[n];
    return region();
  }

 private:
  friend Region;

  Region region() const { return {box_, this, 0}; }
  std::uint64_t* row(int j) { return bits_.data() + static_cast<std::ptrdiff_t>(j - box_.j0) * words_; }

  template <int Group, class Wanted>
  [[gnu::flatten]] void mark(Box run, Wanted wanted) {
    const Box box = box_;
    std::uint64_t* const bits = row(run.j0);
    for (int group = (run.i0 - box.i0) / Group; box.i0 + group * Group < run.i1; ++group) {
      std::int64_t found = 0;
      if constexpr (Group == 1) {
        found = wanted(box.i0 + group, run.j0) ? 1 : 0;
      } else if (box.nx() < Group) {
        for (int i = box.i0; i < box.i1; ++i) found |= wanted(i, run.j0) ? 1 : 0;
      } else {
        const int first = std::min(box.i0 + group * Group, box.i1 - Group);
#pragma omp simd reduction(| : found)
        for (int n = 0; n < Group; ++n) found |= wanted(first + n, run.j0) ? 1 : 0;
      }
      bits[group / 64] |= static_cast<std::uint64_t>(found) << (group % 64);
    }
  }

  /// Calls visit(begin, end) for the stretches of row j that are within `margin` of a mark.
  template <class Visit>
  void for_each_stretch(int j, int margin, Visit visit) const {
    int begin = 0;
    int end = 0;
    for (int word = 0; word < words_; ++word) {
      std::uint64_t bits = 0;
      for (int near = std::max(j - margin, box_.j0); near < std::min(j + margin + 1, box_.j1); ++near) {
        bits |= bits_[static_cast<std::size_t>(near - box_.j0) * words_ + word];
      }
      while (bits != 0) {
        const int first = std::countr_zero(bits);
        const int count = std::countr_one(bits >> first);
        bits &= bits + (std::uint64_t{1} << first);
        const int from = box_.i0 + (64 * word + first) * group_ - margin;
        if (begin == end || from > end) {
          if (begin < end) visit(begin, end);
          begin = from;
        }
        end = from + count * group_ + 2 * margin;
      }
    }
    if (begin < end) visit(begin, end);
  }

  Box box_;
  int group_ = 0, words_ = 0;
  std::vector<std::uint64_t> bits_;
};

template <class Visit>
void Region::for_each_run(Visit visit) const {
  for (int j = box_.j0; j < box_.j1; ++j) {
    const auto clip = [&](int begin, int end) {
      const Box run{std::max(begin, box_.i0), j, std::min(end, box_.i1), j + 1};
      if (!run.empty()) visit(run);
    };
    marks_ != nullptr ? marks_->for_each_stretch(j, margin_, clip) : clip(box_.i0, box_.i1);
  }
}

/// Calls visit(i, j) where wanted(i, j), in order and on this thread. It is quick where few cells are.
template <class Wanted, class Visit>
[[gnu::flatten]] void for_each_where(Box box, Wanted wanted, Visit visit) {
  constexpr int group = 64;
  for (int j = box.j0; j < box.j1; ++j) {
    for (int first = box.i0; first < box.i1; first += group) {
      const std::int64_t count = std::min(group, box.i1 - first);
      std::uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
      for (std::int64_t n = 0; n < count; ++n) bits |= std::uint64_t{wanted(first + n, j)} << n;
      for (; bits != 0; bits &= bits - 1) visit(first + std::countr_zero(bits), j);
    }
  }
}

/// These two are as those of Threads.
template <class Visit>
void for_each_cell(const Threads& threads, const Region& region, Visit visit) {
  threads.for_each_strip(region.box(), [&](const Box& strip) {
    region.within(strip).for_each_run([&](const Box& run) { sweep(run, visit); });
  });
}

template <class Term>
double sum(const Threads& threads, const Region& region, Term term) {
  const auto of_strip = [&, term ](const Box& strip) __attribute__((flatten)) {
    Tally total;
    region.within(strip).for_each_run(
        [&, term](const Box& run) { total.add(run.i0, run.i1, [&](int i) { return term(i, run.j0); }); });
    return total.sum();
  };
  return threads.reduce(region.box(), 0.0, of_strip, std::plus());
}

}  // namespace vfsi

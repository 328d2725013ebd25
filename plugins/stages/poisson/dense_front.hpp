// The dense matrices of a multifrontal factorisation, and the tuned loops on them.
#pragma once

#define HWY_COMPILE_ONLY_STATIC  // the build chooses the processor
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

namespace poisson {

namespace hn = hwy::HWY_NAMESPACE;

/// The lower triangle of a symmetric matrix, by columns. Each column is valid from the start of the pack that has its
/// diagonal. The first `pivots` columns lie in `panel`, and become those of the factor, with the reciprocal of the
/// diagonal kept apart. The others lie in `rest`, and become the Schur complement.
class Front {
 public:
  static constexpr int width = 4;  // of the columns that are updated together; `rest` has room for this many more

  Front(int size, int pivots, double* panel, double* rest)
      : size_(size), pivots_(pivots), height_(height_of(size)), panel_(panel), rest_(rest) {}

  static int height_of(int size) { return (size + 7) / 8 * 8; }
  int size() const { return size_; }
  double* column(int c) const { return c < pivots_ ? panel_ + c * height_ : rest_ + (c - pivots_) * height_; }

  void clear() const {
    for (int c = 0; c < (size_ + width - 1) / width * width; ++c) {
      double* values = column(c);
      for (int row = c / 8 * 8; row < height_; row += lanes) hn::Store(hn::Zero(tag), tag, values + row);
    }
  }

  /// Adds `times` a whole column to column c, down to the row `end`.
  void add(int c, double times, const double* values, int end) const { add_from(c, end, times, values, column(c)); }

  /// False if a pivot is not positive.
  [[gnu::flatten]] bool eliminate(double* reciprocals) const {
    for (int first = 0; first < size_; first += width) {
      int row = first / lanes * lanes;
      for (; row + 3 * lanes <= height_; row += 3 * lanes) update<3>(first, row);
      if (row + 2 * lanes <= height_) {
        update<2>(first, row);
      } else if (row < height_) {
        update<1>(first, row);
      }
      for (int c = first; c < std::min(first + width, pivots_); ++c) {
        double* values = column(c);
        if (!(values[c] > 0)) return false;
        const double reciprocal = reciprocals[c] = 1 / std::sqrt(values[c]);
        for (int n = c / lanes * lanes; n < height_; n += lanes) {
          const Pack scaled = hn::Load(tag, values + n) * hn::Set(tag, reciprocal);
          hn::Store(n > c ? scaled : hn::IfThenZeroElse(hn::FirstN(tag, c + 1 - n), scaled), tag, values + n);
        }
        for (int next = c + 1; next < first + width; ++next)
          add_from(next, height_, -values[next], values, column(next));
      }
    }
    return true;
  }

  /// These two solve with the factor and with its transpose. `x` is as high as a column.
  [[gnu::flatten]] void substitute_down(const double* reciprocals, double* x) const {
    for (int c = 0; c < pivots_; ++c) add_from(c, height_, -x[c] * reciprocals[c], panel_ + c * height_, x);
    for (int c = 0; c < pivots_; ++c) x[c] *= reciprocals[c];
  }
  [[gnu::flatten]] void substitute_up(const double* reciprocals, double* x) const {
    for (int last = pivots_; last > 0; last = (last - 1) / lanes * lanes) {
      const int first = (last - 1) / lanes * lanes;
      const int below = first + lanes;
      for (int c = first; c < last; ++c) {
        Pack sum = hn::Zero(tag);
        for (int n = below; n < height_; n += lanes)
          sum = hn::MulAdd(hn::Load(tag, panel_ + c * height_ + n), hn::Load(tag, x + n), sum);
        x[c] -= hn::GetLane(hn::SumOfLanes(tag, sum));
      }
      for (int n = below - 1; n >= first; --n) {
        if (n < last) x[n] *= reciprocals[n];
        for (int c = first; c < std::min(n, last); ++c) x[c] -= panel_[c * height_ + n] * x[n];
      }
    }
  }

 private:
  using Tag = hn::CappedTag<double, 8>;
  using Pack = hn::Vec<Tag>;
  static constexpr Tag tag{};
  static constexpr int lanes = hn::MaxLanes(tag);

  static void add_from(int begin, int end, double times, const double* values, double* sum) {
    for (int n = begin / lanes * lanes; n < end; n += lanes)
      hn::Store(hn::MulAdd(hn::Set(tag, times), hn::Load(tag, values + n), hn::Load(tag, sum + n)), tag, sum + n);
  }

  /// Takes the products of the factor's earlier columns from a tile, which stays in registers.
  template <int Packs>
  void update(int first, int row) const {
    Pack tile[width][Packs];
#pragma GCC unroll 4
    for (int c = 0; c < width; ++c) {
#pragma GCC unroll 3
      for (int n = 0; n < Packs; ++n) tile[c][n] = hn::Load(tag, column(first + c) + row + n * lanes);
    }
    const double* const end = panel_ + std::min(first, pivots_) * height_;
    for (const double* earlier = panel_; earlier != end; earlier += height_) {
#pragma GCC unroll 4
      for (int c = 0; c < width; ++c) {
        const Pack factor = hn::Set(tag, earlier[first + c]);
#pragma GCC unroll 3
        for (int n = 0; n < Packs; ++n)
          tile[c][n] = hn::NegMulAdd(factor, hn::Load(tag, earlier + row + n * lanes), tile[c][n]);
      }
    }
#pragma GCC unroll 4
    for (int c = 0; c < width; ++c) {
#pragma GCC unroll 3
      for (int n = 0; n < Packs; ++n) hn::Store(tile[c][n], tag, column(first + c) + row + n * lanes);
    }
  }

  int size_, pivots_, height_;
  double *panel_, *rest_;
};

}  // namespace poisson

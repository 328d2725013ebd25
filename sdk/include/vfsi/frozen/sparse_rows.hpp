// The rows of a sparse matrix, built one after the other.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace vfsi::detail {

class SparseRows {
 public:
  struct Entry {
    int index;
    double factor;
  };

  void clear() {
    used_ = 0;
    ends_.assign(1, 0);
  }
  /// An index that the open row has already is merged.
  void add(int index, double factor) {
    if (index >= static_cast<int>(places_.size())) places_.resize(2 * index + 1);
    int& place = places_[index];
    if (place >= ends_.back() && place < used_ && entries_[place].index == index) {
      entries_[place].factor += factor;
    } else {
      place = used_;
      *extend(1) = {index, factor};
    }
  }
  std::span<Entry> open() { return {entries_.data() + ends_.back(), entries_.data() + used_}; }
  void drop() { used_ = ends_.back(); }
  void close() {
    const std::span<Entry> row = open();
    used_ -=
        static_cast<int>(row.end() - std::remove_if(row.begin(), row.end(), [](Entry e) { return e.factor == 0; }));
    ends_.push_back(used_);
  }
  /// A whole row, none of whose indices is repeated.
  void append(std::span<const Entry> row) {
    std::ranges::copy(row, extend(static_cast<int>(row.size())));
    ends_.push_back(used_);
  }

  int size() const { return static_cast<int>(ends_.size()) - 1; }
  std::span<const Entry> operator[](int row) const {
    return {entries_.data() + ends_[row], entries_.data() + ends_[row + 1]};
  }

 private:
  Entry* extend(int count) {
    used_ += count;
    if (used_ > static_cast<int>(entries_.size())) entries_.resize(used_ + used_ / 8);
    return entries_.data() + used_ - count;
  }

  std::vector<Entry> entries_;
  int used_ = 0;
  std::vector<int> ends_{0}, places_;
};

}  // namespace vfsi::detail

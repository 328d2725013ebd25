// The datasets and attributes of one HDF5 file, gathered for vfsi::Files.
#pragma once

#include <algorithm>
#include <deque>
#include <string>
#include <utility>
#include <vector>
#include <vfsi/output.hpp>

class Contents {
 public:
  /// One dimension of a dataset, and the path of the dataset with its coordinates if there is one.
  struct Dimension {
    std::size_t extent;
    std::string scale = {};
  };

  /// Keeps the memory, since fresh pages cost more than filling them.
  void clear() {
    arrays_.clear();
    texts_.clear();
    used_ = 0;
  }

  /// Returns zeros to be filled in, in row-major order.
  double* add(std::string path, const std::vector<Dimension>& dimensions) {
    vfsi_array& array = start(std::move(path));
    std::size_t count = 1;
    for (const Dimension& dimension : dimensions) {
      if (!dimension.scale.empty()) array.scales[array.rank] = keep(dimension.scale);
      array.extents[array.rank++] = dimension.extent;
      count *= dimension.extent;
    }
    if (used_ == numbers_.size()) numbers_.emplace_back();
    numbers_[used_].assign(std::max<std::size_t>(count, 1), 0.0);
    double* numbers = numbers_[used_++].data();
    array.numbers = numbers;
    return numbers;
  }

  void add_number(std::string path, double value) { *add(std::move(path), {}) = value; }
  void add_text(std::string path, std::string text) { start(std::move(path)).text = keep(std::move(text)); }

  /// Rows of `width` numbers.
  void add_table(std::string path, const std::vector<double>& values, std::size_t width) {
    std::copy(values.begin(), values.end(), add(std::move(path), {{values.size() / width}, {width}}));
  }
  void add_vector(std::string path, vfsi::Vec2 value) {
    double* numbers = add(std::move(path), {{2}});
    numbers[0] = value.x;
    numbers[1] = value.y;
  }

  const std::vector<vfsi_array>& arrays() const { return arrays_; }

 private:
  vfsi_array& start(std::string path) {
    return arrays_.emplace_back(vfsi_array{sizeof(vfsi_array), keep(std::move(path)), 0, {}, {}, nullptr, nullptr});
  }
  const char* keep(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

  std::vector<vfsi_array> arrays_;
  std::deque<std::string> texts_;
  std::deque<std::vector<double>> numbers_;
  std::size_t used_ = 0;
};

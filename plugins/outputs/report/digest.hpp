// A growing CSV table of numbers, held in bounded memory. Once it is long, each run of rows shrinks to two, which hold
// every column's least and greatest value in the order that they came. A plot of them loses no peak.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

class Digest {
 public:
  /// Reads the rows that have been added since the last call.
  void catch_up(const std::filesystem::path& path);

  const std::vector<std::string>& names() const { return names_; }
  std::size_t rows_read() const { return rows_read_; }
  std::size_t rows() const { return names_.empty() ? 0 : values_.size() / names_.size(); }
  double value(std::size_t row, std::size_t column) const { return values_[row * names_.size() + column]; }

 private:
  void read_header(std::string_view line);
  void add(std::span<const double> row);
  /// Widens the pair of rows that starts at values_[pair] to take in a later row.
  void absorb(std::size_t pair, std::span<const double> row);
  void halve();

  std::vector<std::string> names_;
  std::vector<double> values_;
  std::size_t bytes_read_ = 0, rows_read_ = 0;
  std::size_t run_ = 2;  // how many of the file's rows a pair stands for
};

#include "digest.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <limits>

void Digest::catch_up(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(bytes_read_));
  std::vector<double> row;
  for (std::string line; std::getline(file, line) && !file.eof(); bytes_read_ += line.size() + 1) {
    if (names_.empty()) {
      read_header(line);
      continue;
    }
    row.assign(names_.size(), std::numeric_limits<double>::quiet_NaN());
    const char* next = line.data();
    const char* const end = next + line.size();
    for (double& value : row) {
      next = std::find(std::from_chars(next, end, value).ptr, end, ',');
      if (next != end) ++next;
    }
    add(row);
  }
}

void Digest::read_header(std::string_view line) {
  names_.emplace_back();
  bool quoted = false;
  for (std::size_t n = 0; n < line.size(); ++n) {
    if (line[n] == '"') {
      quoted = !quoted;
      if (quoted && n > 0 && line[n - 1] == '"') names_.back().push_back('"');
    } else if (line[n] == ',' && !quoted) {
      names_.emplace_back();
    } else {
      names_.back().push_back(line[n]);
    }
  }
}

void Digest::add(std::span<const double> row) {
  constexpr std::size_t most_values = 1'000'000;
  const std::size_t most_rows = std::clamp<std::size_t>(most_values / row.size(), 32, 10'000) / 4 * 4;
  if (rows_read_ % run_ == 0 && rows() == most_rows) halve();
  if (rows_read_++ % run_ < 2) {
    values_.insert(values_.end(), row.begin(), row.end());
  } else {
    absorb(values_.size() - 2 * row.size(), row);
  }
}

void Digest::absorb(std::size_t pair, std::span<const double> row) {
  for (std::size_t column = 0; column < row.size(); ++column) {
    double& first = values_[pair + column];
    double& second = values_[pair + row.size() + column];
    const double value = row[column];
    if (std::isnan(value) || (std::min(first, second) <= value && value <= std::max(first, second))) continue;
    // Of the two, the one that is farther from the new extreme stays.
    if (std::isnan(first) || std::abs(second - value) > std::abs(first - value)) first = second;
    second = value;
  }
}

void Digest::halve() {
  const std::size_t width = names_.size();
  for (std::size_t from = 0; from < values_.size(); from += 4 * width) {
    absorb(from, {&values_[from + 2 * width], width});
    absorb(from, {&values_[from + 3 * width], width});
    if (from > 0) std::copy_n(&values_[from], 2 * width, &values_[from / 2]);
  }
  values_.resize(values_.size() / 2);
  run_ *= 2;
}

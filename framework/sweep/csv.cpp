#include "csv.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace vfsi::sweep {

std::string trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return std::string(text.substr(first, text.find_last_not_of(blanks) + 1 - first));
}

std::optional<double> to_number(std::string_view text) {
  double number = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc() || end != last || !std::isfinite(number)) return std::nullopt;
  return number;
}

std::string to_text(double number) {
  std::array<char, 32> text{};
  return {text.begin(), std::to_chars(text.begin(), text.end(), number).ptr};
}

bool CsvReader::read(Row& row) {
  for (std::string line; std::getline(stream_, line);) {
    ++lines_read_;
    if (in_quotes_) {
      row.back() += '\n';
    } else {
      first_line_ = lines_read_;
      row.assign(1, "");
    }
    for (std::size_t at = 0; at < line.size(); ++at) {
      if (line[at] == separator_ && !in_quotes_) {
        row.emplace_back();
      } else if (line[at] != '"') {
        row.back() += line[at];
      } else if (in_quotes_ && line[at + 1] == '"') {
        row.back() += line[++at];
      } else {
        in_quotes_ = !in_quotes_;
      }
    }
    if (in_quotes_) continue;
    for (std::string& cell : row) cell = trimmed(cell);
    if (std::any_of(row.begin(), row.end(), [](const std::string& cell) { return !cell.empty(); })) return true;
  }
  return false;
}

std::string csv_line(const Row& row) {
  std::string line;
  for (const std::string& cell : row) {
    const bool quoted = cell.find_first_of(",\"\r\n") != std::string::npos;
    if (quoted) line += '"';
    if (cell.find_first_of("=+-@") == 0 && !to_number(cell)) line += '\'';
    for (const char letter : cell) line.append(letter == '"' ? 2 : 1, letter);
    line += quoted ? "\"," : ",";
  }
  line.back() = '\n';
  return line;
}

}  // namespace vfsi::sweep

// Rows of text, as in RFC 4180.
#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace vfsi::sweep {

using Row = std::vector<std::string>;

std::string trimmed(std::string_view text);
/// Empty unless all of the text is one finite number.
std::optional<double> to_number(std::string_view text);
/// With as few digits as give the same number back.
std::string to_text(double number);

class CsvReader {
 public:
  explicit CsvReader(std::istream& stream, char separator = ',') : stream_(stream), separator_(separator) {}

  /// The next row that is not blank, with its cells trimmed. False at the end, or if a quote is left open.
  bool read(Row& row);
  /// Where the last row began.
  int line() const { return first_line_; }
  bool in_quotes() const { return in_quotes_; }

 private:
  std::istream& stream_;
  char separator_;
  int first_line_ = 0, lines_read_ = 0;
  bool in_quotes_ = false;
};

/// With its line end. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_line(const Row& row);

}  // namespace vfsi::sweep

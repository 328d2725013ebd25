#include "table.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <optional>
#include <regex>
#include <sstream>

#include "bad_input.hpp"
#include "cases.hpp"
#include "input/encoding.hpp"
#include "input/words.hpp"

namespace vfsi::sweep {
namespace {

std::optional<std::string> decoded(const std::string& bytes) {
  try {
    return kernel::to_utf8(bytes);
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

/// In UTF-8, with "\n" between lines.
std::string text_of(const std::filesystem::path& file) {
  const std::string bytes = read_input(file);
  std::optional<std::string> text = decoded(bytes);
  if (!text || text->find('\0') != std::string::npos || bytes.starts_with("PK\x03\x04"))
    throw BadInput(file.string() + ": not plain text; save it as UTF-8 CSV");
  if (text->ends_with('\x1a')) text->pop_back();  // the end of a file, to DOS
  boost::replace_all(*text, "\r\n", "\n");
  std::replace(text->begin(), text->end(), '\r', '\n');
  return *text;
}

/// Where the row of names is, and how its cells are parted.
struct Header {
  int line = 1;
  char separator = ',';
};

/// Excel takes the separator from a first line such as "sep=;".
std::optional<char> declared_separator(std::string line) {
  std::erase(line, '"');
  return line.size() > 4 && kernel::same_word(line.substr(0, 4), "sep=") ? std::optional(line[4]) : std::nullopt;
}

Row filled_cells(const std::string& line, char separator) {
  std::istringstream stream(line);
  Row cells;
  CsvReader(stream, separator).read(cells);
  std::erase(cells, "");
  return cells;
}

/// Titles may stand above the names. If no row has only names that the pipeline file knows, the first that has some is
/// taken, or else the very first, so that vfsi-host comes to name the misspelt one.
Header find_header(const std::string& text, const Vocabulary& vocabulary) {
  std::optional<Header> first;
  std::optional<Header> partly_known;
  std::optional<char> declared;
  std::istringstream stream(text);
  int number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    if (!first && !declared && (declared = declared_separator(line))) continue;
    const std::size_t mark = line.find_first_of(",;\t");
    const Header header{number, declared.value_or(mark != std::string::npos ? line[mark] : '\n')};
    const Row cells = filled_cells(line, header.separator);
    if (cells.empty()) continue;
    if (!first) first = header;
    const auto is_known = [&](const std::string& cell) { return vocabulary.knows(cell); };
    const auto is_prose = [](const std::string& cell) { return cell.find(' ') != std::string::npos; };
    if (std::none_of(cells.begin(), cells.end(), is_known)) {
      if (std::all_of(cells.begin(), cells.end(), [](const std::string& cell) { return to_number(cell); })) break;
    } else if (std::all_of(cells.begin(), cells.end(), is_known) ||
               std::none_of(cells.begin(), cells.end(), is_prose)) {
      return header;
    } else if (!partly_known) {
      partly_known = header;
    }
  }
  return partly_known.value_or(first.value_or(Header{std::max(number, 1)}));
}

/// Gives numbers a decimal point, and refuses those whose mark may as well group thousands.
class DecimalMarks {
 public:
  explicit DecimalMarks(char separator) : expects_comma_(separator == ';') {}

  void note(const std::string& cell) { expects_comma_ = expects_comma_ || (has_comma(cell) && !is_grouped(cell)); }

  /// Empty if it is ambiguous. All cells must have been noted.
  std::optional<std::string> with_point(std::string cell) const {
    if (!has_comma(cell)) return cell;
    if (is_grouped(cell) && !expects_comma_) return std::nullopt;
    cell[cell.find(',')] = '.';
    return cell;
  }

  static bool has_comma(const std::string& cell) { return matches(cell, decimal_comma_); }
  static bool is_grouped(const std::string& cell) { return matches(cell, thousands_); }

 private:
  static bool matches(const std::string& cell, const std::regex& pattern) {
    constexpr std::size_t longest_number = 64;
    return cell.size() <= longest_number && std::regex_match(cell, pattern);
  }

  inline static const std::regex decimal_comma_{R"([-+]?\d*,\d+([eE][-+]?\d+)?)"};
  inline static const std::regex thousands_{R"([-+]?[1-9]\d{0,2}[,.]\d{3})"};
  bool expects_comma_;
};

class TableReader {
 public:
  TableReader(const std::filesystem::path& file, const Vocabulary& vocabulary) : file_(file), vocabulary_(vocabulary) {}

  Table read() {
    const std::string text = text_of(file_);
    header_ = find_header(text, vocabulary_);
    read_rows(text);
    drop_unnamed_columns();
    for (std::string& name : table_.names) name = vocabulary_.spelled(name);
    settle_decimal_marks();
    return table_;
  }

 private:
  [[noreturn]] void refuse(int line, const std::string& message) const {
    throw BadInput(file_.string() + ":" + std::to_string(line) + ": " + message);
  }

  void read_rows(const std::string& text) {
    std::istringstream stream(text);
    std::string title;
    for (int n = 1; n < header_.line; ++n) std::getline(stream, title);
    CsvReader reader(stream, header_.separator);
    const auto line = [&] { return header_.line - 1 + std::max(reader.line(), 1); };

    reader.read(table_.names);
    while (!table_.names.empty() && table_.names.back().empty()) table_.names.pop_back();
    const std::size_t width = table_.names.size();
    for (Row row; reader.read(row);) {
      if (width == 1) unpad(row[0]);
      while (row.size() > width && row.back().empty()) row.pop_back();
      if (row.size() != width) {
        refuse(line(), std::to_string(row.size()) + " cells under " + std::to_string(width) +
                           " names; give one for each, with double quotes around any that holds a comma");
      }
      if (width == 1 && row[0].empty()) continue;
      table_.rows.push_back(row);
      lines_.push_back(line());
    }
    if (reader.in_quotes()) refuse(line(), "a double quote is never closed; close it");
    if (table_.rows.empty()) refuse(line(), "there are no cases; write a row of names, and then a row for each case");
  }

  /// A single name shows no separator, so the cells below it are whole lines, which may still end with one.
  static void unpad(std::string& cell) { cell = trimmed(cell.substr(0, cell.find_last_not_of(",;") + 1)); }

  void drop_unnamed_columns() {
    for (std::size_t column = table_.names.size(); column-- > 0;) {
      if (!table_.names[column].empty()) continue;
      const auto offset = static_cast<std::ptrdiff_t>(column);
      for (Row& row : table_.rows) {
        if (!row[column].empty())
          refuse(header_.line, "a column has no name; give it that of a parameter, or delete it");
        row.erase(row.begin() + offset);
      }
      table_.names.erase(table_.names.begin() + offset);
    }
  }

  /// Calls visit(cell, line) in the columns that hold single numbers.
  template <class Visit>
  void each_number(Visit visit) {
    for (std::size_t column = 0; column < table_.names.size(); ++column) {
      if (!vocabulary_.is_number(table_.names[column])) continue;
      for (std::size_t n = 0; n < table_.rows.size(); ++n) visit(table_.rows[n][column], lines_[n]);
    }
  }

  void settle_decimal_marks() {
    DecimalMarks marks(header_.separator);
    bool has_commas = false;
    each_number([&](const std::string& cell, int /*line*/) {
      marks.note(cell);
      has_commas = has_commas || DecimalMarks::has_comma(cell);
    });
    if (!has_commas) return;
    each_number([&](std::string& cell, int line) {
      const std::optional<std::string> number = marks.with_point(cell);
      if (!number || (DecimalMarks::is_grouped(cell) && !DecimalMarks::has_comma(cell))) {
        refuse(line, "'" + cell + "' may have decimals or grouped thousands; write all numbers with a decimal point, " +
                         "and do not group thousands");
      }
      cell = *number;
    });
  }

  const std::filesystem::path& file_;
  const Vocabulary& vocabulary_;
  Header header_;
  Table table_;
  std::vector<int> lines_;  // of the rows
};

}  // namespace

Table read_table(const std::filesystem::path& file, const Vocabulary& vocabulary) {
  return TableReader(file, vocabulary).read();
}

}  // namespace vfsi::sweep

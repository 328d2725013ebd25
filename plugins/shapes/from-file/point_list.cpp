#include "point_list.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <optional>
#include <string>
#include <vfsi/error.hpp>

#include "loop.hpp"

using vfsi::Vec2;

namespace {

using Fields = std::vector<std::string>;

struct Point {
  Vec2 at;
  int line;
};

[[noreturn]] void refuse(int line, const std::string& message) {
  throw vfsi::Error(std::string("line ").append(std::to_string(line)).append(": ").append(message));
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos; done = at + from.size()) {
    result.append(text, done, at - done).append(to);
  }
  text = result.append(text, done);
}

/// Only ASCII matters to a number, so other characters become '?'. Text in UTF-16 or UTF-32 is known by its mark, or
/// else by its zero bytes.
std::string to_ascii(std::string_view bytes) {
  using namespace std::string_view_literals;
  const auto zero = [&](std::size_t n) { return n < bytes.size() && bytes[n] == 0; };
  const std::size_t width = (zero(0) && zero(1)) || (zero(2) && zero(3))                                           ? 4
                            : zero(0) || zero(1) || bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ? 2
                                                                                                                   : 1;
  const bool big_endian = zero(0) || bytes.starts_with("\xfe\xff");
  std::string text(bytes);
  if (width == 1) {
    for (const auto& [from, to] : {std::pair("\xef\xbb\xbf"sv, ""sv), {"\xe2\x88\x92", "-"}, {"\xc2\xa0", " "}})
      replace_all(text, from, to);
    bytes = text;
  }

  std::string ascii;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = 0;
    for (std::size_t n = 0; n < width; ++n)
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? n : width - 1 - n)]);
    if (code == 0) throw vfsi::Error("this is not a text file; save the points as CSV, with x and y on each line");
    if (code == 0xfeff || code == 0x1a) continue;
    ascii.push_back(code == 0x2212 ? '-' : code == 0xa0 ? ' ' : code < 0x80 ? static_cast<char>(code) : '?');
  }
  replace_all(ascii, "\r\n", "\n");
  std::replace(ascii.begin(), ascii.end(), '\r', '\n');
  return ascii;
}

std::string_view trimmed(std::string_view text, std::string_view waste = " \t") {
  const std::size_t first = text.find_first_not_of(waste);
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(waste) + 1 - first);
}

/// Empty fields count, except between blanks and at the end.
Fields split_at(std::string_view line, char separator) {
  Fields fields(1);
  bool quoted = false;
  for (const char c : line) {
    quoted = quoted != (c == '"');
    if (c == separator && !quoted) {
      fields.emplace_back();
    } else {
      fields.back().push_back(c);
    }
  }
  for (std::string& field : fields) field = std::string(trimmed(field, " \t\"'"));
  if (separator == ' ' || separator == '\t') std::erase(fields, "");
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<double> to_number(std::string text) {
  for (char& c : text) c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;  // Fortran writes 1.5D-3
  const char* first = text.data() + (text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  const char* end = text.data() + text.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(first, end, value);
  // Squares of lengths get multiplied, and must not overflow.
  return error == std::errc() && stop == end && std::abs(value) < 1e50 ? std::optional(value) : std::nullopt;
}

bool is_number(const std::string& text) { return to_number(text).has_value(); }

/// A comma separates fields only where nothing else does; elsewhere it is a decimal mark.
Fields split(std::string_view line) {
  for (const char separator : {';', '|'}) {
    if (line.find(separator) != std::string_view::npos) return split_at(line, separator);
  }
  std::string spaced(line);
  std::replace(spaced.begin(), spaced.end(), '\t', ' ');
  Fields words = split_at(spaced, ' ');
  const auto is_whole = [](const std::string& word) {
    return is_number(word) && word.front() != ',' && word.back() != ',';
  };
  if (words.size() > 1 && std::all_of(words.begin(), words.end(), is_whole)) return words;
  if (line.find('\t') != std::string_view::npos && line.find(",\t") == std::string_view::npos)
    return split_at(line, '\t');
  return line.find(',') != std::string_view::npos ? split_at(line, ',') : words;
}

/// A line without its comment, and without brackets round the whole of it. A spreadsheet's #REF! is no comment.
std::string_view content_of(std::string_view line) {
  line = trimmed(line);
  for (const std::string_view error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.starts_with(error)) return line;
  }
  line = trimmed(line.substr(0, std::min(line.find_first_of("#%!"), line.find("//"))));
  const std::string_view bare = trimmed(line, " \t,");
  const bool bracketed = bare.find_last_of("([") == 0 && bare.find_first_of(")]") == bare.size() - 1;
  return bracketed ? bare.substr(1, bare.size() - 2) : line;
}

class Table {
 public:
  void add(int line, std::string_view text) {
    text = content_of(text);
    const Fields fields = split(text);
    if (fields.empty() || (points_.empty() && is_heading(line, text, fields))) return;

    const auto bad_row = [&](const char* remedy) {
      refuse(line, std::string("'").append(text.substr(0, 60)).append("' is not a point; ").append(remedy));
    };
    const auto number = [&](std::size_t column) {
      const std::optional<double> value = column < fields.size() ? to_number(fields[column]) : std::nullopt;
      if (!value) bad_row("write two plain numbers, x and y, or start the line with # to skip it");
      note_decimal_mark(line, fields[column]);
      return *value;
    };
    const std::array<std::size_t, 2> columns = named_.value_or(std::array<std::size_t, 2>{0, 1});
    const Vec2 at{number(columns[0]), number(columns[1])};
    const double z = named_ || fields.size() < 3 ? 0 : number(2);
    if (points_.empty()) {
      first_z_ = z;
      numbered_ = is_number(fields[0]);
    }
    if (numbered_ && !is_number(fields[0])) bad_row("its first column is not a number like those above, so delete it");
    if (fields.size() > (named_ ? heading_width_ : 3) || z != first_z_) {
      bad_row(
          "it has too many columns, so name x and y in a header line, or put ; between numbers with decimal commas");
    }
    points_.push_back({at, line});
  }

  std::vector<Point> points() && { return std::move(points_); }

 private:
  /// Tells a title or a header from a first row with a mistake in it, and notes which columns a header calls x and y.
  bool is_heading(int line, std::string_view text, const Fields& fields) {
    const auto is_numeric = [](const std::string& field) { return field.find_first_of("+-.0123456789") == 0; };
    const bool is_separated = text.find_first_of(",;\t") != std::string_view::npos;
    if (fields.size() > 1 && std::all_of(fields.begin(), fields.end(), is_numeric)) return false;
    if (is_number(fields[0]) && fields[0].find('.') != std::string::npos) return false;
    if (is_separated && (named_ || fields.size() == 2) && std::any_of(fields.begin(), fields.end(), is_number))
      return false;

    // In a header such as "x (mm) y (mm)", the units are no columns.
    Fields names = fields;
    if (!is_separated) std::erase_if(names, [](const std::string& name) { return name.find_first_of("([") == 0; });
    const auto column = [&](char axis) -> std::size_t {
      return std::find_if(names.begin(), names.end(),
                          [axis](const std::string& name) {
                            return !name.empty() && std::tolower(name[0]) == axis &&
                                   (name.size() == 1 || std::isalpha(name[1]) == 0);
                          }) -
             names.begin();
    };
    const std::array found{column('x'), column('y')};
    const std::size_t none = names.size();
    if (found[0] != none && found[1] != none && (is_separated || names.size() <= 3)) {
      named_ = found;
      heading_width_ = names.size();
    } else if (is_separated && names.size() == 2 && (found[0] == 1 || found[1] == 0)) {
      refuse(line, "the header names only one of x and y; give both");
    }
    return true;
  }

  void note_decimal_mark(int line, const std::string& number) {
    const std::size_t at = number.find_first_of(".,");
    if (at == std::string::npos) return;
    if (decimal_mark_ != 0 && decimal_mark_ != number[at]) {
      refuse(line, "both . and , serve as the decimal mark; keep to one, and do not group thousands");
    }
    decimal_mark_ = number[at];
  }

  std::vector<Point> points_;
  std::optional<std::array<std::size_t, 2>> named_;
  std::size_t heading_width_ = 0;
  double first_z_ = 0;  // a third column must be constant
  char decimal_mark_ = 0;
  bool numbered_ = false;  // the first column holds numbers
};

double extent(const std::vector<Point>& points, std::size_t first) {
  double most = 0;
  for (std::size_t n = first; n < points.size(); ++n) most = std::max(most, norm(points[n].at - points[first].at));
  return most;
}

/// Lednicer's format counts the points of the upper and the lower side, and then lists each from nose to tail.
void join_lednicer_sides(std::vector<Point>& points) {
  if (points.size() < 5) return;
  const Vec2 counts = points[0].at;
  if (counts.x < 2 || counts.y < 2 || counts != Vec2{std::floor(counts.x), std::floor(counts.y)}) return;
  const double chord = extent(points, 1);
  if (counts.x + counts.y != static_cast<double>(points.size() - 1)) {
    if (norm(counts - points[1].at) < 10 * chord) return;
    refuse(points[0].line, "these counts do not add up to the number of points below; correct them, or the rows");
  }
  const auto upper = static_cast<std::ptrdiff_t>(counts.x);
  if (norm(points[1].at - points[1 + upper].at) > 0.05 * chord) return;
  points.erase(points.begin());
  std::reverse(points.begin(), points.begin() + upper);
}

void drop_repeats(std::vector<Point>& points) {
  const auto same = [near = 1e-9 * extent(points, 0)](const Point& a, const Point& b) {
    return norm(a.at - b.at) <= near;
  };
  points.erase(std::unique(points.begin(), points.end(), same), points.end());
  while (points.size() > 1 && same(points.front(), points.back())) points.pop_back();
}

}  // namespace

std::vector<Vec2> read_point_list(std::string_view bytes) {
  const std::string text = to_ascii(bytes);
  Table table;
  int line = 1;
  for (std::size_t first = 0; first < text.size(); ++line) {
    const std::size_t end = std::min(text.find('\n', first), text.size());
    table.add(line, std::string_view(text).substr(first, end - first));
    first = end + 1;
  }
  std::vector<Point> points = std::move(table).points();
  join_lednicer_sides(points);
  drop_repeats(points);
  if (points.size() < 3)
    throw vfsi::Error("it has fewer than three points; write x and y of each on a line of its own");

  std::vector<Vec2> corners(points.size());
  std::transform(points.begin(), points.end(), corners.begin(), [](const Point& point) { return point.at; });
  if (const auto edges = Loop(corners).crossing()) {
    refuse(points[edges->first].line, std::string("the edge from this point meets the edge from line ")
                                          .append(std::to_string(points[edges->second].line))
                                          .append("; list the points in order round the outline"));
  }
  double area = 0;
  for (std::size_t n = 2; n < corners.size(); ++n) area += cross(corners[n - 1] - corners[0], corners[n] - corners[0]);
  if (std::abs(area) <= 1e-12 * vfsi::square(extent(points, 0))) {
    throw vfsi::Error("its points lie on one line; give an outline that encloses some area");
  }
  if (area < 0) std::reverse(corners.begin(), corners.end());
  return corners;
}

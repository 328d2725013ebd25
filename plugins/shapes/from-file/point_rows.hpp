// From the text of a list of points to its numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>
#include <vfsi/geometry.hpp>

struct Point {
  vfsi::Vec2 at;
  int line;
  bool after_break;  ///< an empty line stands between it and the point before
};

/// Throws a vfsi::Error for a row that is neither a point, a title nor a note.
std::vector<Point> read_point_rows(std::string_view bytes);

[[noreturn]] void refuse(int line, const std::string& message);

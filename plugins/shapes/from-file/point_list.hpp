// Reads an outline from a list of points, in the forms that spreadsheets, scripts and airfoil databases write.
#pragma once

#include <string_view>
#include <vector>
#include <vfsi/geometry.hpp>

/// The corners, anticlockwise and without repeats. Throws a vfsi::Error, with the line at fault where there is one.
std::vector<vfsi::Vec2> read_point_list(std::string_view bytes);

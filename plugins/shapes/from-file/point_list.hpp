// Reads outlines from a list of points, in the forms that spreadsheets, scripts and airfoil databases write.
#pragma once

#include <string_view>

#include "drawing.hpp"

/// Throws a vfsi::Error, with the line at fault where there is one.
Drawing read_point_list(std::string_view bytes);

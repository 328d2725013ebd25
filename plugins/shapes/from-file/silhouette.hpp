// Reads outlines from a PNG picture.
#pragma once

#include <string_view>

#include "drawing.hpp"

/// Which part of a picture is the body.
enum class Part { automatic, opaque, dark };

/// The loops are in units of the picture's width, from its middle.
Drawing read_silhouette(std::string_view bytes, Part part, bool invert);

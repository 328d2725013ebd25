// Reads outlines from a PNG picture.
#pragma once

#include <string_view>
#include <vector>
#include <vfsi/geometry.hpp>

/// The loops round what is opaque, if the picture has a transparent background, or else round what is dark. They have
/// the inside on their left, in units of the picture's width from its middle.
std::vector<std::vector<vfsi::Vec2>> read_silhouette(std::string_view bytes, bool invert);

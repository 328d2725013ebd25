// Pictures as the bytes of files.
#pragma once

#include <string>
#include <string_view>

#include "canvas.hpp"

std::string encode_png(const Picture& picture);

/// One frame of a GIF that loops, to be appended to those before it. The first one begins with the file's header.
std::string encode_gif_frame(const Picture& picture, bool first);

/// What follows the last frame.
inline constexpr std::string_view gif_ending = ";";

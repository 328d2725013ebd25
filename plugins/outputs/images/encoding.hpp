// Pictures as the bytes of files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "canvas.hpp"

std::string encode_png(const Picture& picture);

/// The next frame of a GIF that loops, to be appended to the file. If there is none yet, the frame begins with its
/// header. A resumed run may draw otherwise than before: the frame then brings its own colours, and is scaled to fit.
std::string encode_gif_frame(const Picture& picture, const std::filesystem::path& movie);

/// What follows the last frame.
inline constexpr std::string_view gif_ending = ";";

/// Whether the file is there, and ends with a frame.
bool lacks_gif_ending(const std::filesystem::path& movie);

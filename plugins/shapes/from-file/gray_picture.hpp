// A PNG of any depth, colour type and interlacing, as lightness and opacity.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

struct Pixel {
  std::uint8_t gray, alpha;  ///< the gray is in sRGB
};

struct GrayPicture {
  int width = 0, height = 0;
  std::vector<Pixel> pixels;  ///< the bottom row first
};

/// Throws a vfsi::Error.
GrayPicture decode_png(std::string_view bytes);

// A picture in the making. Each pixel is a level of the colour map under some amount of dark ink, which keeps
// smooth edges within the 256 colours that make both PNG and GIF quick to write.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

/// Every map is light where its field is quiet, so that ink shows on it, and none relies on telling red from green.
enum class ColorMap { automatic, orange_blue, purple_green, heat, water, gray };

inline bool is_diverging(ColorMap map) { return map == ColorMap::orange_blue || map == ColorMap::purple_green; }

/// The map's levels are 0 to `top_level`, an even number so that one of them is the middle. These others follow.
enum Level : std::uint8_t { top_level = 80, paper, anchor_mark, probe_mark, level_count };

struct Canvas {
  int width, height;
  std::vector<std::uint8_t> levels, inks;

  Canvas(int columns, int rows) : width(columns), height(rows), levels(at(0, rows), paper), inks(levels.size()) {}

  /// Rows count from the top.
  std::size_t at(int x, int y) const { return static_cast<std::size_t>(y) * width + x; }
  bool contains(int x, int y) const { return 0 <= x && x < width && 0 <= y && y < height; }

  /// Raises the ink to `amount`, from 0 to 1.
  void darken(int x, int y, double amount) {
    if (contains(x, y)) inks[at(x, y)] = std::max(inks[at(x, y)], static_cast<std::uint8_t>(255 * amount));
  }
  void paint(int x, int y, int level) {
    if (!contains(x, y)) return;
    levels[at(x, y)] = static_cast<std::uint8_t>(level);
    inks[at(x, y)] = 0;
  }
};

/// One byte for each pixel, which picks a colour.
struct Picture {
  int width = 0, height = 0;
  std::vector<std::uint8_t> pixels;
  std::vector<std::array<std::uint8_t, 3>> colors;
};

Picture develop(const Canvas& canvas, ColorMap map);

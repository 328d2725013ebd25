#include "canvas.hpp"

#include <cmath>

namespace {

using Color = std::array<double, 3>;

Color color_of(unsigned hex) { return {1.0 * (hex >> 16), 1.0 * ((hex >> 8) & 255), 1.0 * (hex & 255)}; }

Color mix(const Color& a, const Color& b, double share) {
  return {std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share), std::lerp(a[2], b[2], share)};
}

/// Evenly spaced, from the low end.
std::vector<unsigned> stops_of(ColorMap map) {
  switch (map) {
    case ColorMap::purple_green:
      return {0x6a2c85, 0x9b6bb3, 0xd0b5dc, 0xffffff, 0xb5ddb0, 0x5cac68, 0x1a7038};
    case ColorMap::heat:
      return {0xffffff, 0xfdeaa4, 0xfab755, 0xec7330, 0xc23528, 0x84153a};
    case ColorMap::water:
      return {0xffffff, 0xd9f0c0, 0x86cfba, 0x3ca3c4, 0x2a67af, 0x2c3589};
    case ColorMap::gray:
      return {0xffffff, 0x505050};
    default:
      return {0x17508f, 0x4189c7, 0xa3c8e6, 0xffffff, 0xfbcb94, 0xee8a2b, 0xb84e06};
  }
}

Color color_at(const std::vector<unsigned>& stops, double fraction) {
  const double place = fraction * static_cast<double>(stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mix(color_of(stops[below]), color_of(stops[below + 1]), place - static_cast<double>(below));
}

/// For each amount of ink, into how many steps the map is cut. The more ink, the less of the map shows through.
constexpr std::array<int, 8> steps_under_ink{top_level, 56, 32, 24, 16, 10, 4, 0};
constexpr int shades = steps_under_ink.size();

}  // namespace

Picture develop(const Canvas& canvas, ColorMap map) {
  Picture picture{canvas.width, canvas.height, std::vector<std::uint8_t>(canvas.levels.size()), {}};
  const auto add_color = [&](const Color& under, int shade) {
    const Color color = mix(under, color_of(0x14161a), shade / (shades - 1.0));
    auto& bytes = picture.colors.emplace_back();
    for (int c = 0; c < 3; ++c) bytes[c] = static_cast<std::uint8_t>(std::lround(color[c]));
    return static_cast<std::uint8_t>(picture.colors.size() - 1);
  };

  const std::vector<unsigned> stops = stops_of(map);
  std::array<std::array<std::uint8_t, level_count>, shades> index{};
  for (int shade = 0; shade < shades; ++shade) {
    const int steps = steps_under_ink[shade];
    const auto first = static_cast<int>(picture.colors.size());
    for (int step = 0; step <= steps; ++step) add_color(color_at(stops, 1.0 * step / std::max(steps, 1)), shade);
    for (int level = 0; level <= top_level; ++level)
      index[shade][level] = first + (level * steps + top_level / 2) / top_level;
    index[shade][paper] = add_color(color_of(0xffffff), shade);
    index[shade][anchor_mark] = add_color(color_of(0xcc4f9b), shade);
    index[shade][probe_mark] = add_color(color_of(0x00b386), shade);
  }

  const std::uint8_t* levels = canvas.levels.data();
  const std::uint8_t* inks = canvas.inks.data();
  for (std::uint8_t& pixel : picture.pixels) pixel = index[*inks++ / (256 / shades)][*levels++];
  return picture;
}

#include "silhouette.hpp"

#include <png.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>
#include <vfsi/error.hpp>
#include <vfsi/numerics/outline.hpp>

using vfsi::Box;
using vfsi::Vec2;

namespace {

struct Pixel {
  png_byte gray, alpha;
};

std::vector<Pixel> decode(std::string_view bytes, Box& box) {
  constexpr std::size_t most_pixels = 25'000'000;
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> guard(&image, png_image_free);
  const auto check = [&](int succeeded) {
    if (succeeded == 0)
      throw vfsi::Error(std::string("it cannot be read as a PNG (") + image.message + "); save it as one");
  };
  check(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  box = {0, 0, static_cast<int>(image.width), static_cast<int>(image.height)};
  if (box.cells() > most_pixels) throw vfsi::Error("it has over 25 million pixels; scale it down");
  image.format = PNG_FORMAT_GA;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  std::vector<Pixel> pixels(box.cells());
  // A negative stride puts the bottom row first.
  check(png_image_finish_read(&image, nullptr, pixels.data(), -2 * box.nx(), nullptr));
  return pixels;
}

}  // namespace

std::vector<std::vector<Vec2>> read_silhouette(std::string_view bytes, bool invert) {
  Box box;
  const std::vector<Pixel> pixels = decode(bytes, box);
  const bool cut_out = std::any_of(pixels.begin(), pixels.end(), [](Pixel pixel) { return pixel.alpha < 128; });
  const auto cover = [&](int i, int j) {
    if (!box.contains(i, j)) return 0;
    const Pixel pixel = pixels[static_cast<std::size_t>(j) * box.nx() + i];
    const int amount = cut_out ? pixel.alpha : 255 - pixel.gray;
    return invert ? 255 - amount : amount;
  };

  // A slight blur takes the steps out of a hard-edged picture.
  vfsi::Buffer buffer;
  const vfsi::ScalarField level_set = buffer.scalar(box.grown(1));
  for (int j = -1; j <= box.j1; ++j) {
    for (int i = -1; i <= box.i1; ++i) {
      const auto across = [&](int row) { return cover(i - 1, row) + 2 * cover(i, row) + cover(i + 1, row); };
      level_set(i, j) = 127.501 - (across(j - 1) + 2 * across(j) + across(j + 1)) / 16.0;
    }
  }

  std::vector<vfsi::Curve> loops = vfsi::trace_outline(level_set, level_set.box());
  if (loops.empty()) throw vfsi::Error("it shows nothing; draw the body dark on a light or transparent background");
  for (vfsi::Curve& loop : loops) {
    loop.pop_back();
    for (Vec2& point : loop) point = (point - 0.5 * Vec2{box.nx() - 1.0, box.ny() - 1.0}) / box.nx();
  }
  return loops;
}

#include "encoding.hpp"

#include <gif_lib.h>
#include <png.h>
#include <zlib.h>

#include <csetjmp>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>
#include <vfsi/error.hpp>

namespace {

/// libpng fails by longjmp, so this function owns nothing.
bool write_png(png_structp png, png_infop info, const Picture& picture) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  png_set_IHDR(png, info, picture.width, picture.height, 8, PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_PLTE(png, info, reinterpret_cast<png_const_colorp>(picture.colors.data()),
               static_cast<int>(picture.colors.size()));
  // Bands of one level make long runs, and looking for runs alone is several times as quick as full deflation.
  png_set_filter(png, 0, PNG_FILTER_NONE);
  png_set_compression_strategy(png, Z_RLE);
  png_set_check_for_invalid_index(png, 0);
  png_write_info(png, info);
  for (std::size_t row = 0; row < picture.pixels.size(); row += picture.width) png_write_row(png, &picture.pixels[row]);
  png_write_end(png, nullptr);
  return true;
}

void check_gif(int result) {
  if (result == GIF_ERROR) throw vfsi::Error("giflib could not encode the movie; give the output movie=\"false\"");
}

using Palette = std::array<GifColorType, 256>;

/// What a GIF's header fixes for all of its frames.
struct Screen {
  int width, height;
  Palette colors{};

  explicit Screen(const Picture& picture) : width(picture.width), height(picture.height) {
    std::transform(picture.colors.begin(), picture.colors.end(), colors.begin(), [](const auto& color) {
      return GifColorType{color[0], color[1], color[2]};
    });
  }

  explicit Screen(const GifFileType& gif) : width(gif.SWidth), height(gif.SHeight) {
    if (gif.SColorMap != nullptr) std::copy_n(gif.SColorMap->Colors, gif.SColorMap->ColorCount, colors.begin());
  }
};

std::optional<Screen> screen_of(const std::filesystem::path& movie) {
  const auto close = [](GifFileType* file) { DGifCloseFile(file, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpenFileName(movie.c_str(), nullptr));
  return gif ? std::optional(Screen(*gif)) : std::nullopt;
}

/// Each pixel of the screen takes the picture's pixel that lies under its middle.
void put_pixels(GifFileType* gif, const Picture& picture, const Screen& screen) {
  const auto under = [](int n, int count, int source_count) { return (2 * n + 1) * source_count / (2 * count); };
  std::vector<GifPixelType> row(screen.width);  // giflib writes to its input
  for (int y = 0; y < screen.height; ++y) {
    const std::size_t source_row = under(y, screen.height, picture.height);
    const std::uint8_t* source = &picture.pixels[source_row * picture.width];
    if (screen.width == picture.width) {
      std::copy_n(source, row.size(), row.begin());
    } else {
      for (int x = 0; x < screen.width; ++x) row[x] = source[under(x, screen.width, picture.width)];
    }
    check_gif(EGifPutLine(gif, row.data(), screen.width));
  }
}

}  // namespace

std::string encode_png(const Picture& picture) {
  std::string bytes;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp from, png_bytep data, std::size_t count) {
    static_cast<std::string*>(png_get_io_ptr(from))->append(data, data + count);
  };
  png_set_write_fn(png, &bytes, append, [](png_structp /*png*/) {});
  const bool written = info != nullptr && write_png(png, info, picture);
  png_destroy_write_struct(&png, &info);
  if (!written) throw vfsi::Error("libpng could not encode the picture; give the output a smaller size");
  return bytes;
}

std::string encode_gif_frame(const Picture& picture, const std::filesystem::path& movie) {
  Screen own(picture);
  const std::optional<Screen> begun = screen_of(movie);
  const Screen& screen = begun ? *begun : own;

  std::string bytes;
  const auto append = [](GifFileType* from, const GifByteType* data, int count) {
    static_cast<std::string*>(from->UserData)->append(data, data + count);
    return count;
  };
  const auto close = [](GifFileType* file) { EGifCloseFile(file, nullptr); };
  std::unique_ptr<GifFileType, decltype(close)> gif(EGifOpen(&bytes, append, nullptr));
  check_gif(gif ? GIF_OK : GIF_ERROR);

  const ColorMapObject map{Palette().size(), 8, false, own.colors.data()};
  EGifSetGifVersion(gif.get(), true);
  check_gif(EGifPutScreenDesc(gif.get(), picture.width, picture.height, 8, 0, &map));
  constexpr std::array<GifByteType, 3> loop_forever{1, 0, 0};
  check_gif(EGifPutExtensionLeader(gif.get(), APPLICATION_EXT_FUNC_CODE));
  check_gif(EGifPutExtensionBlock(gif.get(), 11, "NETSCAPE2.0"));
  check_gif(EGifPutExtensionBlock(gif.get(), loop_forever.size(), loop_forever.data()));
  check_gif(EGifPutExtensionTrailer(gif.get()));
  if (begun) bytes.clear();

  constexpr int hundredths_of_a_second = 5;
  const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, hundredths_of_a_second, NO_TRANSPARENT_COLOR};
  std::array<GifByteType, 4> block{};
  EGifGCBToExtension(&timing, block.data());
  check_gif(EGifPutExtension(gif.get(), GRAPHICS_EXT_FUNC_CODE, block.size(), block.data()));
  const bool same_colors = std::memcmp(own.colors.data(), screen.colors.data(), sizeof(Palette)) == 0;
  check_gif(EGifPutImageDesc(gif.get(), 0, 0, screen.width, screen.height, false, same_colors ? nullptr : &map));
  put_pixels(gif.get(), picture, screen);
  gif.reset();
  bytes.resize(bytes.size() - gif_ending.size());
  return bytes;
}

bool lacks_gif_ending(const std::filesystem::path& movie) {
  constexpr int end_of_frame = 0;
  return std::ifstream(movie, std::ios::binary).seekg(-1, std::ios::end).get() == end_of_frame;
}

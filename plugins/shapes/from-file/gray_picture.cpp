// libpng's simplified reader would be shorter, but it garbles pictures that are both interlaced and 16 bits deep.
#include "gray_picture.hpp"

#include <png.h>

#include <csetjmp>
#include <string>
#include <vfsi/error.hpp>

namespace {

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {
    const auto fail = [](png_structp png, png_const_charp message) {
      static_cast<Reader*>(png_get_error_ptr(png))->failure_ = message;
      png_longjmp(png, 1);
    };
    png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
    png_set_read_fn(png_, &rest_, [](png_structp png, png_bytep data, std::size_t count) {
      auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
      if (rest.size() < count) png_error(png, "it ends too soon");
      rest.remove_prefix(rest.copy(reinterpret_cast<char*>(data), count));
    });
  }
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  GrayPicture read() {
    constexpr std::size_t most_pixels = 25'000'000;
    check(info_ != nullptr && read_header());
    const std::size_t width = png_get_image_width(png_, info_);
    const std::size_t height = png_get_image_height(png_, info_);
    if (width * height > most_pixels) throw vfsi::Error("it has over 25 million pixels; scale it down");
    check(png_get_rowbytes(png_, info_) == width * sizeof(Pixel));

    GrayPicture picture{static_cast<int>(width), static_cast<int>(height), std::vector<Pixel>(width * height)};
    std::vector<png_bytep> rows(height);
    for (std::size_t n = 0; n < height; ++n) rows[n] = &picture.pixels[(height - 1 - n) * width].gray;
    check(read_rows(rows.data()));
    return picture;
  }

 private:
  void check(bool succeeded) const {
    if (!succeeded) throw vfsi::Error("it cannot be read as a PNG (" + failure_ + "); save it as one");
  }

  // libpng fails by longjmp, so these two own nothing.

  bool read_header() {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_benign_errors(png_, 1);
    png_read_info(png_, info_);
    png_set_expand(png_);
    png_set_scale_16(png_);
    png_set_alpha_mode_fixed(png_, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
    png_set_rgb_to_gray_fixed(png_, PNG_ERROR_ACTION_NONE, -1, -1);
    png_set_add_alpha(png_, 0xffff, PNG_FILLER_AFTER);
    png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    return true;
  }

  bool read_rows(png_bytepp rows) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_read_image(png_, rows);
    return true;
  }

  std::string_view rest_;
  std::string failure_ = "its layout is unknown";
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
};

}  // namespace

GrayPicture decode_png(std::string_view bytes) { return Reader(bytes).read(); }

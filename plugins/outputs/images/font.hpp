// Lettering, by FreeType, from a font that is built into the library.
#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "canvas.hpp"

struct FT_LibraryRec_;
struct FT_FaceRec_;

class Font {
 public:
  explicit Font(int pixels);
  ~Font();
  Font(const Font&) = delete;
  Font& operator=(const Font&) = delete;

  int pixels() const { return pixels_; }
  /// Writes UTF-8 on the baseline y. `align` is the share of its width that lies to the left of x.
  void write(Canvas& canvas, int x, int y, double align, std::string_view text);

 private:
  struct Glyph {
    int left = 0, top = 0, width = 0, advance = 0;
    std::vector<std::uint8_t> coverage;
  };
  const Glyph& glyph(char32_t code);

  int pixels_;
  FT_LibraryRec_* library_ = nullptr;
  FT_FaceRec_* face_ = nullptr;
  std::map<char32_t, Glyph> glyphs_;
};

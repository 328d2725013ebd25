#include "font.hpp"

#include <ft2build.h>
#include FT_FREETYPE_H

#include <bit>
#include <string>
#include <vfsi/error.hpp>

#include "embedded/label_font.hpp"

namespace {

std::u32string code_points(std::string_view text) {
  std::u32string codes;
  for (const unsigned char byte : text) {
    const int ones = std::countl_one(byte);
    if (ones == 1 && !codes.empty()) {
      codes.back() = codes.back() << 6 | (byte & 0x3fU);
    } else {
      codes.push_back(byte & (0xffU >> ones));
    }
  }
  return codes;
}

}  // namespace

Font::Font(int pixels) : pixels_(pixels) {
  const auto* file = reinterpret_cast<const FT_Byte*>(embedded::label_font.data());
  if (FT_Init_FreeType(&library_) != 0 ||
      FT_New_Memory_Face(library_, file, embedded::label_font.size(), 0, &face_) != 0 ||
      FT_Set_Pixel_Sizes(face_, 0, pixels) != 0) {
    FT_Done_FreeType(library_);
    throw vfsi::Error("FreeType cannot read the built-in font; build again with VFSI_FONT set to a TrueType file");
  }
}

Font::~Font() { FT_Done_FreeType(library_); }

const Font::Glyph& Font::glyph(char32_t code) {
  const auto [place, is_new] = glyphs_.try_emplace(code);
  Glyph& made = place->second;
  if (!is_new || FT_Load_Char(face_, code, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT) != 0) return made;
  const FT_GlyphSlotRec& slot = *face_->glyph;
  made = {slot.bitmap_left,
          slot.bitmap_top,
          static_cast<int>(slot.bitmap.width),
          static_cast<int>(slot.advance.x / 64),
          {}};
  for (int row = 0; row < static_cast<int>(slot.bitmap.rows); ++row) {
    const unsigned char* first = slot.bitmap.buffer + row * slot.bitmap.pitch;
    made.coverage.insert(made.coverage.end(), first, first + made.width);
  }
  return made;
}

void Font::write(Canvas& canvas, int x, int y, double align, std::string_view text) {
  const std::u32string codes = code_points(text);
  int width = 0;
  for (const char32_t code : codes) width += glyph(code).advance;
  x = std::max(std::min(x - static_cast<int>(align * width), canvas.width - width), 0);
  for (const char32_t code : codes) {
    const Glyph& letter = glyph(code);
    for (int k = 0; k < static_cast<int>(letter.coverage.size()); ++k) {
      canvas.darken(x + letter.left + k % letter.width, y - letter.top + k / letter.width, letter.coverage[k] / 255.0);
    }
    x += letter.advance;
  }
}

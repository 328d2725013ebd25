#include "input/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "input/words.hpp"

namespace vfsi::kernel {
namespace {

std::optional<std::string> convert(std::string& bytes, const std::string& encoding, const char* target = "UTF-8") {
  iconv_t converter = iconv_open(target, encoding.c_str());
  if (converter == reinterpret_cast<iconv_t>(-1)) return std::nullopt;
  std::string text(3 * bytes.size() + 2, '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

/// By the byte-order mark, or by the zeros of the first character, which in XML is ASCII.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

std::string declared_encoding(std::string_view bytes) {
  const std::string_view text = trimmed(bytes);
  if (!text.starts_with("<?xml")) return {};
  const std::string_view declaration = text.substr(0, text.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string name = lower_case(declaration.substr(open + 1, 40));
  return name.substr(0, name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_"));
}

std::optional<std::string> decode(std::string& bytes) {
  if (const char* wide = wide_encoding(bytes)) return convert(bytes, wide);
  if (auto text = convert(bytes, "UTF-8")) return text;
  const std::string declared = declared_encoding(bytes);
  // What is declared as Latin-1 is often its superset, Windows-1252.
  if (!declared.empty() && !declared.starts_with("utf") && declared != "iso-8859-1" && declared != "latin1") {
    if (auto text = convert(bytes, declared)) return text;
  }
  if (auto text = convert(bytes, "WINDOWS-1252")) return text;
  return convert(bytes, "ISO-8859-1");
}

}  // namespace

bool is_plain_utf8(std::string text) {
  const auto control = [](unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; };
  // UTF-8 as iconv knows it runs on beyond Unicode, and UTF-16 does not.
  return std::none_of(text.begin(), text.end(), control) && convert(text, "UTF-8", "UTF-16") &&
         text.find("\xEF\xBF\xBE") == std::string::npos && text.find("\xEF\xBF\xBF") == std::string::npos;
}

std::string to_utf8(std::string bytes) {
  std::optional<std::string> text = decode(bytes);
  if (!text) throw std::runtime_error("this is not text in any encoding that is known; save it as UTF-8");
  constexpr std::string_view mark = "\uFEFF";
  if (text->starts_with(mark)) text->erase(0, mark.size());
  return std::move(*text);
}

}  // namespace vfsi::kernel

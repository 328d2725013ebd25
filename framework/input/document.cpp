#include "input/document.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/property_tree/ptree.hpp>
#include <cstring>
#include <fstream>

#include "input/encoding.hpp"
#include "input/limits.hpp"
#include "input/words.hpp"

namespace vfsi::kernel {
namespace {

int count_lines(std::string_view text) {
  int lines = 0;
  for (std::size_t n = 0; n < text.size(); ++n) {
    if (text[n] == '\n' || (text[n] == '\r' && text.substr(n + 1, 1) != "\n")) ++lines;
  }
  return lines;
}

/// Fills a tree from Expat, which is strict where PropertyTree's own reader is not, and which knows lines.
class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, Location file, Tree& root) : file_(std::move(file)), root_(root) {
    const std::size_t start = std::min(text.find_first_not_of(" \t\r\n"), text.size());
    skipped_lines_ = count_lines(text.substr(0, start));
    text_ = text.substr(start);
  }

  void build() {
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(parser, relay<&TreeBuilder::open>, relay<&TreeBuilder::close>);
    XML_SetCharacterDataHandler(parser, relay<&TreeBuilder::characters>);
    XML_SetCommentHandler(parser, relay<&TreeBuilder::comment>);
    XML_SetStartDoctypeDeclHandler(parser, relay<&TreeBuilder::doctype>);
    const XML_Status status = XML_Parse(parser, text_.data(), static_cast<int>(text_.size()), XML_TRUE);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) problems_.add(here(), explain(XML_GetErrorCode(parser)));
    problems_.raise();
  }

 private:
  /// No exception may pass through Expat.
  template <auto Method, class... Arguments>
  static void relay(void* self, Arguments... arguments) {
    auto& builder = *static_cast<TreeBuilder*>(self);
    if (builder.failure_) return;
    try {
      (builder.*Method)(arguments...);
    } catch (...) {
      builder.failure_ = std::current_exception();
      XML_StopParser(builder.parser_.get(), XML_FALSE);
    }
  }

  Location here() const {
    return {file_.source, static_cast<int>(XML_GetCurrentLineNumber(parser_.get())) + skipped_lines_};
  }

  std::string_view rest() const {
    const auto index = static_cast<std::size_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(parser_.get()), 0));
    return text_.substr(std::min(index, text_.size()));
  }

  Tree& add(const std::string& name) {
    if (++count_ > limits::elements) {
      throw InputError(here(), fmt::format("there are more than {} elements; use fewer", limits::elements));
    }
    Tree& node = open_.empty() ? root_ : open_.back()->push_back({name, Tree()})->second;
    node.data().name = name;
    node.data().location = here();
    return node;
  }

  void open(const char* name, const char** attributes) {
    if (open_.size() >= limits::nesting) {
      throw InputError(here(), fmt::format("elements are nested more than {} deep; flatten them", limits::nesting));
    }
    open_.push_back(&add(lower_case(name)));
    Tag& tag = open_.back()->data();
    Location location = tag.location;
    // Expat gives only the tag's line. Those of its attributes come from walking its quotes.
    std::string_view source = rest();
    for (; *attributes != nullptr; attributes += 2) {
      const std::size_t opening = source.find_first_of("\"'");
      const std::size_t closing = source.find(source.at(opening), opening + 1);
      location.line += count_lines(source.substr(0, opening));
      add_attribute(tag, {attributes[0], std::string(trimmed(attributes[1])), location});
      location.line += count_lines(source.substr(opening, closing - opening));
      source.remove_prefix(closing + 1);
    }
  }

  void add_attribute(Tag& tag, Attribute attribute) {
    if (tag.attributes.size() >= limits::attributes) {
      throw InputError(tag.location, fmt::format("there are more than {} attributes; use fewer", limits::attributes));
    }
    if (attribute.value.size() > limits::value_length) {
      problems_.add(attribute.location, fmt::format("'{}' is longer than {} characters; split it into parameters",
                                                    excerpt(attribute.name), limits::value_length));
    }
    tag.attributes.push_back(std::move(attribute));
  }

  void close(const char* /*name*/) { open_.pop_back(); }

  void characters(const char* text, int length) {
    const std::string_view words = trimmed({text, static_cast<std::size_t>(length)});
    if (words.empty()) return;
    problems_.add(here(), fmt::format("stray text '{}' in <{}>; values go in attributes, and remarks in <!-- -->",
                                      excerpt(words), open_.back()->data().name));
  }

  void comment(const char* text) {
    if (!open_.empty()) add("").data().comment = text;
  }

  void doctype(const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*subset*/) {
    throw InputError(here(), "a DOCTYPE and entities are not read; remove it, and name values with <parameter>");
  }

  std::string explain(XML_Error code) const {
    const auto unclosed = [&] {
      const Tag& tag = open_.back()->data();
      return fmt::format("<{0}> of line {1} is still open; close it with </{0}>, or end its tag with />", tag.name,
                         tag.location.line);
    };
    const std::string word = excerpt(rest().substr(0, rest().find_first_of(" \t\r\n=>")));
    switch (code) {
      case XML_ERROR_TAG_MISMATCH:
        return fmt::format("mismatched tag </{}>: {}", word, unclosed());
      case XML_ERROR_NO_ELEMENTS:
        return open_.empty() ? "the file is empty; begin it with <simulation format=\"2\">"
                             : "the file ends too soon: " + unclosed();
      case XML_ERROR_DUPLICATE_ATTRIBUTE:
        return fmt::format("duplicate attribute '{}'; keep one", word);
      case XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
        return "something follows the end of the outermost element; move it inside <simulation>";
      case XML_ERROR_UNDEFINED_ENTITY:
        return "an entity is not defined; write the character itself, or &amp; for &";
      default:
        return fmt::format(
            "malformed XML at '{}': {}; put values in straight quotes, and in them write &lt; for < "
            "and &amp; for &",
            word, XML_ErrorString(code));
    }
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
  std::string_view text_;
  Location file_;
  int skipped_lines_ = 0;
  std::size_t count_ = 0;
  Tree& root_;
  std::vector<Tree*> open_;
  Problems problems_;
  std::exception_ptr failure_;
};

void write(const Tree& node, std::size_t depth, std::string& text) {
  const Tag& tag = node.data();
  const std::string indent(2 * depth, ' ');
  if (tag.name.empty()) {
    text += fmt::format("{}<!--{}-->\n", indent, tag.comment);
    return;
  }
  text += fmt::format("{}<{}", indent, tag.name);
  for (const Attribute& attribute : tag.attributes) {
    text += fmt::format(" {}=\"{}\"", attribute.name, xml_escaped(attribute.value));
  }
  text += node.empty() ? "/>\n" : ">\n";
  for (const auto& child : node) write(child.second, depth + 1, text);
  if (!node.empty()) text += fmt::format("{}</{}>\n", indent, tag.name);
}

Location whole(const std::filesystem::path& file, int line = 0) {
  return {std::make_shared<const std::string>(file.string()), line};
}

}  // namespace

Attribute* Tag::find(std::string_view attribute) {
  const auto found = std::find_if(attributes.begin(), attributes.end(),
                                  [&](const Attribute& given) { return same_word(given.name, attribute); });
  return found == attributes.end() ? nullptr : &*found;
}

std::string Tag::value(std::string_view attribute) const {
  for (const Attribute& given : attributes) {
    if (same_word(given.name, attribute)) return given.value;
  }
  return {};
}

Document Document::read(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (stream && bytes.size() <= limits::file_bytes) {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), stream.gcount());
  }
  if (!stream && !stream.eof()) {
    throw InputError(whole(file), fmt::format("cannot read it: {}; name a pipeline file", std::strerror(errno)));
  }
  return {std::move(bytes), file};
}

Document::Document(std::string bytes, const std::filesystem::path& file)
    : root_(std::make_shared<Tree>()), file_(std::filesystem::absolute(file)) {
  const Location start = whole(file, 1);
  if (bytes.size() > limits::file_bytes) {
    throw InputError(start, fmt::format("the file is larger than {} MiB; use <repeat>, and keep outlines in files of "
                                        "their own",
                                        limits::file_bytes >> 20));
  }
  Problems problems;
  problems.attempt(start, [&] { bytes = to_utf8(std::move(bytes)); });
  problems.raise();
  TreeBuilder(bytes, start, *root_).build();
}

const Tag& Document::outermost() const { return root_->data(); }

std::string Document::text() const {
  std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  write(*root_, 0, text);
  return text;
}

std::string xml_escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c == '&') {
      result += "&amp;";
    } else if (c == '<') {
      result += "&lt;";
    } else if (c == '>') {
      result += "&gt;";
    } else if (c == '"') {
      result += "&quot;";
    } else if (c == '\n' || c == '\r' || c == '\t') {
      result += fmt::format("&#{};", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result;
}

}  // namespace vfsi::kernel

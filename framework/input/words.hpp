// Matching the words that people type against the words that are known.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vfsi::kernel {

using Words = std::vector<std::string>;

/// From one of the ABI's lists, which may be NULL.
Words words_of(const char* const* list);

std::string lower_case(std::string_view text);
/// Equal but for the case of ASCII letters.
bool same_word(std::string_view a, std::string_view b);
/// Without white space at either end, no-break spaces included.
std::string_view trimmed(std::string_view text);
/// Cut short if it is too long for a message.
std::string excerpt(std::string_view text);

std::string joined(const Words& words, std::string_view separator = ", ");
/// "'a', 'b' or 'c'".
std::string alternatives(const Words& words);
/// Up to three that `word` may be a misspelling of.
Words near_words(std::string_view word, const Words& known);
/// "did you mean 'x'?" if some are near, or else "write 'a', 'b' or 'c'", or `otherwise` if none are known.
std::string suggestion(std::string_view word, const Words& known, const std::string& otherwise = "remove it");

}  // namespace vfsi::kernel

#include "input/words.hpp"

#include <algorithm>
#include <numeric>

namespace vfsi::kernel {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// The least number of insertions, deletions, replacements and swaps of neighbours that turn a into b.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

Words words_of(const char* const* list) {
  Words words;
  for (; list != nullptr && *list != nullptr; ++list) words.emplace_back(*list);
  return words;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower);
  return result;
}

bool same_word(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](char p, char q) { return lower(p) == lower(q); });
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\r", "\n", "\u00A0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return std::string(text);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // not in the middle of a character
  return std::string(text.substr(0, length)) + "...";
}

std::string joined(const Words& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) text.append(&word == words.data() ? "" : separator).append(word);
  return text;
}

std::string alternatives(const Words& words) {
  constexpr std::size_t most = 24;
  std::string text;
  for (std::size_t n = 0; n < std::min(words.size(), most); ++n) {
    text.append(n == 0 ? "'" : (n + 1 == words.size() ? " or '" : ", '")).append(words[n]).append("'");
  }
  return words.size() > most ? text + ", ..." : text;
}

Words near_words(std::string_view word, const Words& known) {
  constexpr std::size_t longest = 64;
  const std::string typed = lower_case(word.substr(0, longest));
  std::size_t best = std::max<std::size_t>(1, (typed.size() + 1) / 3);
  Words near;
  for (const std::string& candidate : known) {
    const std::string other = lower_case(std::string_view(candidate).substr(0, longest));
    const bool part = std::min(typed.size(), other.size()) >= 4 &&
                      (other.find(typed) != std::string::npos || typed.find(other) != std::string::npos);
    const std::size_t distance = std::min(edit_distance(typed, other), part ? 2 : longest);
    if (distance > best || distance >= std::max(typed.size(), other.size())) continue;
    if (distance < best) near.clear();
    best = distance;
    if (near.size() < 3) near.push_back(candidate);
  }
  return near;
}

std::string suggestion(std::string_view word, const Words& known, const std::string& otherwise) {
  const Words near = near_words(word, known);
  if (!near.empty()) return "did you mean " + alternatives(near) + "?";
  return known.empty() ? otherwise : "write " + alternatives(known);
}

}  // namespace vfsi::kernel

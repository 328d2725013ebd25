#include "cases.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>
#include <set>
#include <sstream>

#include "bad_input.hpp"
#include "table.hpp"

namespace vfsi::sweep {
namespace {

constexpr std::size_t most_cases = 100'000;
constexpr std::size_t longest_name = 160;  // file systems allow 255 bytes

std::pair<std::string, std::string> split_assignment(const std::string& option, const std::string& text) {
  const std::size_t at = text.find('=');
  const std::string name = trimmed(text.substr(0, at));
  if (at == std::string::npos || name.empty()) {
    throw BadInput(option + " " + text + ": that is no assignment; write " + option + " NAME=VALUE");
  }
  return {name, trimmed(text.substr(at + 1))};
}

/// Commas within parentheses belong to a vector or a function's arguments.
Table read_variation(const std::string& text) {
  const auto [name, list] = split_assignment("--vary", text);
  Table table{{name}, {}};
  std::string value;
  int depth = 0;
  for (const char letter : list + ',') {
    depth += static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
    if (letter != ',' || depth != 0) {
      value += letter;
      continue;
    }
    if (trimmed(value).empty()) throw BadInput("--vary " + text + ": a value is empty; write NAME=A,B,C");
    table.rows.push_back({trimmed(value)});
    value.clear();
  }
  if (depth != 0) throw BadInput("--vary " + text + ": the parentheses do not match; close each one");
  return table;
}

Table product(const Table& slow, const Table& fast) {
  if (slow.rows.size() * fast.rows.size() > most_cases) {
    throw BadInput("that makes more than " + std::to_string(most_cases) + " cases; split the sweep");
  }
  const auto joined = [](Row first, const Row& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  };
  Table table{joined(slow.names, fast.names), {}};
  for (const Row& first : slow.rows) {
    for (const Row& second : fast.rows) table.rows.push_back(joined(first, second));
  }
  return table;
}

/// As in a URL, so that no text can make a path of it.
std::string escaped(const std::string& text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-.";
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = plain.find(letter) != std::string_view::npos;
    result += is_plain ? std::string{letter} : std::string{'%', digits[byte / 16], digits[byte % 16]};
  }
  return result;
}

std::string name_of(const Settings& settings) {
  std::string name;
  for (const auto& [key, value] : settings) name += (name.empty() ? "" : ",") + escaped(key) + "=" + escaped(value);
  return name.size() > longest_name ? name.substr(0, longest_name) + "~" + checksum(name) : name;
}

}  // namespace

Sweep plan_sweep(const std::filesystem::path& pipeline, const std::filesystem::path& table,
                 const std::vector<std::string>& variations, const std::vector<std::string>& settings) {
  if (table.empty() && variations.empty()) throw BadInput("nothing varies; give --vary NAME=A,B,C or --table CSV");
  Table all{{}, {Row{}}};
  if (!table.empty()) all = product(all, read_table(table, Vocabulary(pipeline)));
  for (const std::string& variation : variations) all = product(all, read_variation(variation));

  Sweep sweep{pipeline, {}, all.names, {}};
  Row names = all.names;
  for (const std::string& setting : settings) {
    const auto assignment = split_assignment("--set", setting);
    names.push_back(assignment.first);
    sweep.shared.insert(assignment);
  }
  std::sort(names.begin(), names.end());
  if (const auto twice = std::adjacent_find(names.begin(), names.end()); twice != names.end()) {
    throw BadInput("'" + *twice + "' is given twice; name it in only one --vary, --set or column");
  }

  std::set<std::string> seen;
  for (const Row& row : all.rows) {
    Case next{static_cast<int>(sweep.cases.size()), {}, {}};
    for (std::size_t n = 0; n < row.size(); ++n) {
      if (!row[n].empty()) next.settings[all.names[n]] = row[n];
    }
    next.name = name_of(next.settings);
    if (!seen.insert(next.name).second) throw BadInput("the case " + next.name + " comes twice; remove one");
    sweep.cases.push_back(next);
  }
  return sweep;
}

std::string read_input(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream || std::filesystem::is_directory(file)) {
    throw BadInput(file.string() + ": cannot read this file; check its name and permissions");
  }
  std::ostringstream text;
  text << stream.rdbuf();
  return text.str();
}

std::string checksum(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693> crc;  // ECMA-182
  crc.process_bytes(bytes.data(), bytes.size());
  std::ostringstream text;
  text << std::hex << crc.checksum();
  return text.str();
}

}  // namespace vfsi::sweep

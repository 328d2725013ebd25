// Which cases a sweep has.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace vfsi::sweep {

/// What vfsi-host gets as --set NAME=VALUE.
using Settings = std::map<std::string, std::string>;

struct Case {
  int number;
  /// Made of its own settings alone, so that it finds its folder again when the sweep has grown.
  std::string name;
  Settings settings;
};

struct Sweep {
  std::filesystem::path pipeline;
  Settings shared;
  std::vector<std::string> varied;
  std::vector<Case> cases;
};

/// Each row of the table, if one is named, with each combination of `variations`, the last of which changes fastest.
/// The arguments are as the command line has them.
Sweep plan_sweep(const std::filesystem::path& pipeline, const std::filesystem::path& table,
                 const std::vector<std::string>& variations, const std::vector<std::string>& settings);

/// All of a file that the user has named.
std::string read_input(const std::filesystem::path& file);
/// A CRC in hexadecimal, the same on every machine.
std::string checksum(std::string_view bytes);

}  // namespace vfsi::sweep

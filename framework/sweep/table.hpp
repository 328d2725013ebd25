// Tables of cases, as spreadsheets save them and people type them.
#pragma once

#include <filesystem>
#include <vector>

#include "csv.hpp"
#include "vocabulary.hpp"

namespace vfsi::sweep {

/// Alternatives for some settings. An empty cell leaves the pipeline file's own value.
struct Table {
  Row names;
  std::vector<Row> rows;
};

/// Names come as the pipeline file spells them, and numbers with a decimal point. Throws BadInput.
Table read_table(const std::filesystem::path& file, const Vocabulary& vocabulary);

}  // namespace vfsi::sweep

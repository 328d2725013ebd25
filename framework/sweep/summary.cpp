#include "summary.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <set>

#include "csv.hpp"
#include "embedded/dygraphs_css.hpp"
#include "embedded/dygraphs_js.hpp"
#include "embedded/overlay_html.hpp"

namespace vfsi::sweep {
namespace {

// These keep the page quick to open.
constexpr std::size_t most_plotted_numbers = 1'000'000;
constexpr std::size_t most_plotted_columns = 200;
constexpr std::size_t least_plotted_rows = 50;

struct Range {
  double last = NAN, least = NAN, most = NAN;
};

/// What the summary keeps of one case.
struct Digest {
  Status status;
  Row columns;
  std::map<std::string, Range> ranges;
  /// Every stride-th row and the last, of the first columns.
  std::vector<std::vector<double>> samples;
  std::size_t stride = 1;
};

void thin_out(Digest& digest) {
  for (std::size_t n = 1; 2 * n < digest.samples.size(); ++n) digest.samples[n].swap(digest.samples[2 * n]);
  digest.samples.resize((digest.samples.size() + 1) / 2);
  digest.stride *= 2;
}

Digest digest_of(const Case& item, const Store& store, std::size_t budget) {
  Digest digest{store.status(item), {}, {}, {}};
  std::ifstream stream(store.run_folder(item) / "series.csv");
  CsvReader reader(stream);
  if (digest.status == Status::changed || !reader.read(digest.columns)) return digest;

  const std::size_t plotted = std::min(digest.columns.size(), most_plotted_columns);
  const std::size_t most_rows = std::max(budget / plotted, least_plotted_rows);
  std::vector<Range> ranges(digest.columns.size());
  std::vector<double> sample(plotted);
  std::size_t count = 0;
  // A row without its line end is still being written, or was cut off.
  for (Row row; reader.read(row) && !stream.eof() && row.size() == ranges.size(); ++count) {
    for (std::size_t n = 0; n < row.size(); ++n) {
      const double value = to_number(row[n]).value_or(NAN);
      ranges[n] = {value, std::fmin(ranges[n].least, value), std::fmax(ranges[n].most, value)};
      if (n < plotted) sample[n] = value;
    }
    if (count % digest.stride == 0) digest.samples.push_back(sample);
    if (digest.samples.size() > most_rows) thin_out(digest);
  }
  if (count > 0 && (count - 1) % digest.stride != 0) digest.samples.push_back(sample);
  for (std::size_t n = 0; n < ranges.size(); ++n) digest.ranges[digest.columns[n]] = ranges[n];
  return digest;
}

/// The case's value of each varied name.
Row values_of(const Case& item, const Sweep& sweep) {
  Row values;
  for (const std::string& name : sweep.varied) {
    values.push_back(item.settings.contains(name) ? item.settings.at(name) : "");
  }
  return values;
}

std::string summary_csv(const Sweep& sweep, const std::vector<Digest>& digests) {
  Row columns;
  std::set<std::string> seen;
  for (const Digest& digest : digests) {
    for (const std::string& column : digest.columns) {
      if (seen.insert(column).second) columns.push_back(column);
    }
  }
  Row header{"case", "status", "folder"};
  header.insert(header.end(), sweep.varied.begin(), sweep.varied.end());
  for (const std::string& column : columns) {
    header.insert(header.end(), {column + ".last", column + ".min", column + ".max"});
  }

  std::string text = csv_line(header);
  for (const Case& item : sweep.cases) {
    const Digest& digest = digests[item.number];
    Row row = values_of(item, sweep);
    row.insert(row.begin(), {std::to_string(item.number), name_of(digest.status), "cases/" + item.name});
    for (const std::string& column : columns) {
      const Range range = digest.ranges.contains(column) ? digest.ranges.at(column) : Range{};
      for (const double value : {range.last, range.least, range.most}) {
        row.push_back(std::isnan(value) ? "" : to_text(value));
      }
    }
    text += csv_line(row);
  }
  return text;
}

std::string json(double number) { return std::isnan(number) ? "null" : to_text(number); }

/// It has no "<", so it cannot end the script element that holds it.
std::string json(const std::string& text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string result = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = byte >= ' ' && letter != '"' && letter != '\\' && letter != '<';
    result += is_plain ? std::string{letter} : std::string{'\\', 'u', '0', '0', digits[byte / 16], digits[byte % 16]};
  }
  return result + '"';
}

template <class Element>
std::string json(const std::vector<Element>& elements) {
  std::string result = "[";
  for (const Element& element : elements) result.append(result.size() > 1 ? "," : "").append(json(element));
  return result + ']';
}

std::string overlay_page(const Sweep& sweep, const Store& store, const std::vector<Digest>& digests) {
  std::string data = "{\"title\":" + json(sweep.pipeline.filename().string()) + ",\"varied\":" + json(sweep.varied);
  data += ",\"cases\":[";
  for (const Case& item : sweep.cases) {
    const Digest& digest = digests[item.number];
    Row columns = digest.columns;
    columns.resize(std::min(columns.size(), most_plotted_columns));
    data.append(item.number > 0 ? ",\n{" : "\n{").append("\"name\":" + json(item.name));
    data.append(",\"status\":" + json(name_of(digest.status))).append(",\"values\":" + json(values_of(item, sweep)));
    data.append(",\"report\":").append(exists(store.run_folder(item) / "report.html") ? "true" : "false");
    data.append(",\"stride\":" + std::to_string(digest.stride)).append(",\"columns\":" + json(columns));
    data.append(",\"rows\":" + json(digest.samples)).append("}");
  }
  data += "]}";

  std::string page(embedded::overlay_html);
  const auto fill = [&](std::string_view mark, std::string_view text) {
    page.replace(page.find(mark), mark.size(), text);
  };
  fill("/* dygraphs.css */", embedded::dygraphs_css);
  fill("/* dygraphs.js */", embedded::dygraphs_js);
  fill("/* sweep.json */", data);
  return page;
}

}  // namespace

void write_summary(const Sweep& sweep, const Store& store) {
  std::vector<Digest> digests;
  digests.reserve(sweep.cases.size());
  for (const Case& item : sweep.cases) {
    digests.push_back(digest_of(item, store, most_plotted_numbers / sweep.cases.size()));
  }
  replace_file(store.folder() / "summary.csv", summary_csv(sweep, digests));
  replace_file(store.folder() / "overlay.html", overlay_page(sweep, store, digests));
}

}  // namespace vfsi::sweep

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "interchange/columns.h"
#include "interchange/runs.h"
#include "io/text.h"

namespace trammel::interchange {
namespace {

const Names deviation_columns{"deviation", "error"};
const Names actual_columns{"actual", "measured"};
const Names any_value_columns{"deviation", "error", "actual", "measured", "forward", "reverse"};

bool goes_forward(const io::CsvRow& row) {
  constexpr std::array forward{"+", "+1", "1", "forward", "fwd", "f", "up", "positive", "pos", "plus", "↑"};
  constexpr std::array reverse{"-",        "-1",     "reverse",  "rev",    "r",
                               "backward", "down",   "negative", "neg",    "minus",
                               "↓",        "\u2212", "\u2013",   "\u2014", "\u22121"};
  const std::string word = io::lower(row.text("direction"));
  const bool is_forward = std::ranges::find(forward, word) != forward.end();
  if (!is_forward && std::ranges::find(reverse, word) == reverse.end()) {
    io::fail_at(row.where(), "the direction is {}, and must be + or -", io::excerpt(row.text("direction")));
  }
  return is_forward;
}

}  // namespace

bool is_runs_csv(std::string_view text) {
  return header_with(text, position_columns, any_value_columns).has_value();
}

Runs parse_runs_csv(std::string_view text, const std::string& name, const ReadOptions& options) {
  // With no such header, the usual one gives the message.
  const Names header =
      header_with(text, position_columns, any_value_columns).value_or(Names{"target", "deviation"});
  const io::Csv csv = io::Csv::parse(text, name, header, options.units);
  const std::string deviation = column_among(csv, deviation_columns);
  const std::string actual = column_among(csv, actual_columns);
  RunsBuilder runs;
  std::map<std::tuple<double, bool, std::string>, int> lines;
  for (const io::CsvRow& row : csv) {
    const double position = row.length(header[0]);
    if (deviation.empty() && actual.empty()) {
      for (const std::string column : {"forward", "reverse"}) {
        if (csv.has(column)) {
          runs.add(position, column == "forward", error_length(csv, row, column, options));
        }
      }
      continue;
    }
    const bool forward = !csv.has("direction") || goes_forward(row);
    if (csv.has("run")) {
      if (const auto [first, is_new] = lines.try_emplace({position, forward, row.text("run")}, row.line());
          !is_new) {
        io::fail_at(row.where(), "line {} has the same target, direction and run", first->second);
      }
    }
    runs.add(position, forward,
             deviation.empty() ? row.length(actual) - position : error_length(csv, row, deviation, options));
  }
  return runs.finish(name);
}

}  // namespace trammel::interchange

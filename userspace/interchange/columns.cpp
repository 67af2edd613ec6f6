#include "interchange/columns.h"

#include <algorithm>

namespace trammel::interchange {

std::optional<Names> header_with(std::string_view text, const Names& keys, const Names& values) {
  for (const std::string& key : keys) {
    if (!io::Csv::has_header(text, {key})) {
      continue;
    }
    for (const std::string& value : values) {
      if (io::Csv::has_header(text, {key, value})) {
        return Names{key, value};
      }
    }
  }
  return std::nullopt;
}

std::string column_among(const io::Csv& csv, const Names& names) {
  const auto found = std::ranges::find_if(names, [&](const std::string& name) { return csv.has(name); });
  return found == names.end() ? "" : *found;
}

double error_length(const io::Csv& csv, const io::CsvRow& row, const std::string& column,
                    const ReadOptions& options) {
  const double length = row.length(column);
  return csv.unit(column).empty() && options.error_unit ? row.number(column) * *options.error_unit : length;
}

}  // namespace trammel::interchange

#include "thermal/history.h"

#include <algorithm>
#include <cmath>

#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"
#include "io/time.h"

namespace trammel::thermal {
namespace {

std::string temperature_column(std::size_t input) { return fmt::format("temperature_{}", input); }

std::vector<std::string> history_columns() {
  std::vector<std::string> columns{"time", "event"};
  columns.insert(columns.end(), term_names.begin(), term_names.end());
  columns.insert(columns.end(), {"origin_x", "origin_y", "origin_z", "jump"});
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    columns.push_back(temperature_column(input));
  }
  columns.emplace_back("note");
  return columns;
}

double cell_within(const io::CsvRow& row, const std::string& column, double value, double limit) {
  if (std::abs(value) > limit) {
    io::fail_at(row.where(), "{} is {}, beyond the limit of {}. Is it in the right unit?", column, value,
                limit);
  }
  return value;
}

HistoryRow history_row(const io::CsvRow& row) {
  const std::optional<double> time = io::parse_time(row.text("time"));
  if (!time) {
    io::fail_at(row.where(), "time is {}; write it as 2025-03-01T07:30:00Z", io::excerpt(row.text("time")));
  }
  HistoryRow entry{*time, row.has("event") && io::same_letters(row.text("event"), "baseline")};
  for (std::size_t term = 0; term < term_names.size(); ++term) {
    const std::string column = term_names[term];
    entry.terms[term] = term < first_expansion ? cell_within(row, column, row.length(column), 10)
                                               : cell_within(row, column, row.number(column), 0.01);
  }
  entry.origin = row.has("origin_x") ? row.point("origin_") : Vec3{};
  entry.jump = row.has("jump") ? row.length("jump") : 0;
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    if (const std::string column = temperature_column(input); row.has(column)) {
      entry.temperatures[input] = cell_within(row, column, row.number(column), 200);
    }
  }
  entry.note = row.has("note") ? row.text("note") : "";
  return entry;
}

io::Csv history_csv(const std::filesystem::path& path) {
  std::vector<std::string> required{"time"};
  required.insert(required.end(), term_names.begin(), term_names.end());
  return io::Csv::read(path, required);
}

History history_from(const io::Csv& csv) {
  History history;
  for (const io::CsvRow& row : csv) {
    history.push_back(history_row(row));
  }
  std::ranges::stable_sort(history, {}, &HistoryRow::time);
  return history;
}

}  // namespace

History read_history(const std::filesystem::path& path) { return history_from(history_csv(path)); }

History read_history_to_extend(const std::filesystem::path& path) {
  if (!std::filesystem::exists(path)) {
    return {};
  }
  const io::Csv csv = history_csv(path);
  const std::vector<std::string> known = history_columns();
  for (const std::string& column : csv.columns()) {
    if (!column.empty() && std::ranges::find(known, column) == known.end()) {
      io::fail_at({path.string()}, "a refresh would lose the column {}. Move it to a copy, or into \"note\"",
                  io::excerpt(column));
    }
  }
  return history_from(csv);
}

std::string format_history(const History& history) {
  std::string csv = io::join(history_columns(), ",") + "\n";
  for (const HistoryRow& row : history) {
    std::vector<std::string> cells{io::format_time(row.time), row.baseline ? "baseline" : "refresh"};
    for (std::size_t term = 0; term < term_names.size(); ++term) {
      cells.push_back(io::fixed(row.terms[term], term < first_expansion ? 6 : 9));
    }
    for (const double length : {row.origin.x, row.origin.y, row.origin.z, row.jump}) {
      cells.push_back(io::trimmed(length, 6));
    }
    for (const std::optional<double>& temperature : row.temperatures) {
      cells.push_back(temperature ? io::fixed(*temperature, 4) : "");
    }
    cells.push_back(io::csv_text(row.note));
    csv += io::join(cells, ",") + "\n";
  }
  return csv;
}

History about_one_origin(History history) {
  for (HistoryRow& row : history) {
    row.terms = rt::moved_origin(row.terms, history.back().origin - row.origin);
    row.origin = history.back().origin;
  }
  return history;
}

}  // namespace trammel::thermal

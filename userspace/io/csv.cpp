#include "io/csv.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "io/csv_records.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::io {

struct CsvHeader {
  std::string name;
  int line = 0;
  char separator = ',';
  Units units = Units::Millimetre;
  std::vector<std::string> columns;
  std::vector<std::string> column_units;

  [[nodiscard]] bool has(std::string_view column) const {
    return std::find(columns.begin(), columns.end(), column) != columns.end();
  }

  [[nodiscard]] std::size_t index(std::string_view column) const {
    const auto found = std::find(columns.begin(), columns.end(), column);
    if (found == columns.end()) {
      fail_at({name, line}, "there is no column \"{}\"", column);
    }
    if (std::find(found + 1, columns.end(), column) != columns.end()) {
      fail_at({name, line}, "two columns are called \"{}\". Rename or remove one.", column);
    }
    return static_cast<std::size_t>(found - columns.begin());
  }
};

namespace {

constexpr int max_title_rows = 100;
constexpr std::string_view formula_starts = "=+-@'";

// "Radial Depth [µm]" and "radial_depth_um" are the column radial_depth and a unit.
std::pair<std::string, std::string> read_heading(std::string_view heading) {
  std::string name = lower(heading.substr(std::min(heading.find_first_not_of("# "), heading.size())));
  std::string unit;
  const std::size_t open = name.find_last_of("([");
  if (open != std::string::npos && open > 0 && (name.back() == ')' || name.back() == ']')) {
    unit = trim(std::string_view(name).substr(open + 1, name.size() - open - 2));
    name.erase(open);
  }
  std::vector<std::string> words;
  name = replaced(name, "\u00A0", " ");
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '_' || c == '-' || c == '/'; }, ' ');
  for (const std::string_view word : split_words(trim(name))) {
    words.emplace_back(word);
  }
  if (unit.empty() && words.size() > 1 && mm_per_named_unit(words.back())) {
    unit = words.back();
    words.pop_back();
  }
  return {join(words, "_"), unit};
}

CsvHeader as_header(const CsvRecords::Record& record, const std::vector<std::string>& required) {
  CsvHeader header;
  header.line = record.line;
  for (const std::string& cell : record.cells) {
    auto [column, unit] = read_heading(cell);
    for (const std::string& wanted : required) {  // "RadialDepth"
      column = replaced(wanted, "_", "") == column ? wanted : column;
    }
    header.columns.push_back(std::move(column));
    header.column_units.push_back(std::move(unit));
  }
  return header;
}

// The first row, under any separator, that holds the required columns, and the rows that follow it.
std::pair<CsvHeader, CsvRecords> find_header(std::string_view text, const std::string& name,
                                             const std::vector<std::string>& required) {
  std::optional<std::pair<CsvHeader, CsvRecords>> best;
  std::tuple<bool, std::size_t, bool, int, std::size_t> best_rank{};
  std::vector<std::string> missing = required;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    CsvRecords records(text, separator);
    CsvRecords::Record record;
    for (int row = 0; row <= max_title_rows && records.next(record); ++row) {
      CsvHeader header = as_header(record, required);
      std::vector<std::string> lacking;
      std::copy_if(required.begin(), required.end(), std::back_inserter(lacking),
                   [&](const std::string& column) { return !header.has(column); });
      // A title or a comment may name the columns too, so those count only for want of a better row.
      const std::tuple rank{true, required.size() - lacking.size(), !record.commented && separator != ' ',
                            -record.line, header.columns.size()};
      if (rank > best_rank) {
        header.separator = separator;
        best.emplace(std::move(header), records);
        best_rank = rank;
        missing = lacking;
      }
    }
  }
  if (!best) {
    fail_at({name}, "the file is empty. It needs the header {} and rows below it.", join(required, ","));
  }
  if (!missing.empty()) {
    fail_at({name, best->first.line}, "there is no column \"{}\". The header must name {}.",
            join(missing, "\" or \""), join(required, ","));
  }
  return *std::move(best);
}

// A row such as "mm, mm, µm" under the header gives the columns their units.
bool take_units(const std::vector<std::string>& cells, CsvHeader& header) {
  std::vector<std::string> units;
  for (const std::string& cell : cells) {
    const bool bracketed = cell.size() > 1 && (cell[0] == '(' || cell[0] == '[');
    units.push_back(lower(bracketed ? cell.substr(1, cell.size() - 2) : cell));
  }
  if (std::none_of(units.begin(), units.end(), mm_per_named_unit) ||
      std::any_of(units.begin(), units.end(), parse_decimal)) {
    return false;
  }
  for (std::size_t i = 0; i < units.size(); ++i) {
    header.column_units[i] = units[i] == "-" || units[i].empty() ? header.column_units[i] : units[i];
  }
  return true;
}

// With both a point and a comma, or with spaces, one of them can only be grouping thousands.
std::optional<double> cell_number(std::string_view cell) {
  if (const auto plain = parse_decimal(cell)) {
    return plain;
  }
  const std::size_t mark = std::min(cell.find_last_of(".,"), cell.size());
  for (const std::string_view group : {",", ".", " ", "'", "\u00A0", "\u202F"}) {
    std::string whole(cell.substr(0, mark));
    while (whole.size() > group.size() + 3 && whole.find(group) != std::string::npos) {
      const std::size_t last = whole.rfind(group);
      if ((whole.size() - last - group.size()) % 3 != 0 || last + group.size() == whole.size()) {
        break;
      }
      whole.erase(last, group.size());
    }
    if (parse_integer(whole) && !cell.substr(mark).starts_with(group)) {
      return parse_decimal(whole.append(cell.substr(mark)));
    }
  }
  return std::nullopt;
}

}  // namespace

CsvRow::CsvRow(std::shared_ptr<const CsvHeader> header, int line, std::vector<std::string> cells)
    : header_(std::move(header)), line_(line), cells_(std::move(cells)) {}

Location CsvRow::where() const { return {header_->name, line_}; }

bool CsvRow::has(std::string_view column) const {
  if (!header_->has(column)) {
    return false;
  }
  const std::size_t index = header_->index(column);
  return index < cells_.size() && !cells_[index].empty();
}

const std::string& CsvRow::text(std::string_view column) const {
  const std::size_t index = header_->index(column);
  if (index >= cells_.size() || cells_[index].empty()) {
    fail_at(where(), "column \"{}\" is empty. Fill it in, or remove the row.", column);
  }
  return cells_[index];
}

double CsvRow::number(std::string_view column) const {
  const auto value = cell_number(text(column));
  if (!value) {
    fail_at(where(), "column \"{}\" holds {}, which is not a finite number", column, excerpt(text(column)));
  }
  return *value;
}

int CsvRow::integer(std::string_view column) const {
  const double value = number(column);
  if (value != std::round(value) || std::abs(value) > 2e9) {
    fail_at(where(), "column \"{}\" holds {}, which is not a whole number below two billion", column,
            excerpt(text(column)));
  }
  return static_cast<int>(value);
}

double CsvRow::length(std::string_view column) const {
  std::string_view unit = header_->column_units[header_->index(column)];
  unit.remove_suffix(unit.ends_with("/min") ? 4 : 0);
  const auto mm = unit.empty() ? mm_per(header_->units) : mm_per_named_unit(unit);
  if (!mm) {
    fail_at({header_->name, header_->line}, "column \"{}\" is in {}. Use mm, \u00B5m or inch.", column,
            excerpt(unit));
  }
  const double value = number(column) * *mm;
  if (std::abs(value) > max_length) {
    fail_at(where(), "column \"{}\" holds {}, past the limit of {:.0f} mm", column, excerpt(text(column)),
            max_length);
  }
  return value;
}

Vec3 CsvRow::point(const std::string& prefix) const {
  return {length(prefix + "x"), length(prefix + "y"), length(prefix + "z")};
}

Vec3 CsvRow::direction(const std::string& prefix) const {
  const Vec3 direction{number(prefix + "x"), number(prefix + "y"), number(prefix + "z")};
  const double size = norm(direction);
  if (size < 1e-9 || !std::isfinite(size)) {
    fail_at(where(), "{0}x, {0}y and {0}z give no direction", prefix);
  }
  return direction / size;
}

Csv Csv::read(const std::filesystem::path& path, const std::vector<std::string>& required, Units units) {
  return parse(read_bytes(path, max_text_bytes), path.string(), required, units);
}

Csv Csv::parse(std::string_view bytes, const std::string& name, const std::vector<std::string>& required,
               Units units) {
  const std::string text = decode_text(bytes, name);
  auto [found, records] = find_header(text, name, required);
  const auto header = std::make_shared<CsvHeader>(std::move(found));
  header->name = name;
  header->units = units;

  Csv csv;
  csv.header_ = header;
  const std::size_t width = header->columns.size();
  for (CsvRecords::Record record; records.next(record);) {
    const Location where{name, record.line};
    std::vector<std::string>& cells = record.cells;
    if (record.commented) {
      // "#1,0,0,5" is more likely a feature's row than a remark, and must not vanish.
      if (cells.size() == width && width > 1 && parse_decimal(cells.back()) && !cells[0].starts_with("# ")) {
        fail_at(where,
                "this row starts with #, but looks like data. Put its first cell in quotes, or a space after "
                "the # to leave the row out.");
      }
      continue;
    }
    if (record.fault == CsvRecords::Fault::OpenQuote) {
      fail_at(where, "a quotation mark is never closed");
    }
    if (cells.size() > width || record.fault == CsvRecords::Fault::TooWide) {
      fail_at(
          where, "this row has more cells than the header's {}.{}", width,
          header->separator == ',' ? " Decimal commas need semicolons between the cells, or quotes." : "");
    }
    const bool repeats_header = cells.size() == width && !parse_decimal(cells.back()) &&
                                as_header(record, required).columns == header->columns;
    if (repeats_header || (csv.rows_.empty() && take_units(cells, *header))) {
      continue;
    }
    if (csv.rows_.size() == max_csv_rows) {
      fail_at(where, "the file has more than the limit of {} rows", max_csv_rows);
    }
    for (std::string& cell : cells) {
      if (cell.size() > 1 && cell[0] == '\'' && formula_starts.find(cell[1]) != std::string_view::npos) {
        cell.erase(0, 1);
      }
    }
    csv.rows_.emplace_back(header, record.line, std::move(cells));
  }
  if (csv.rows_.empty()) {
    fail_at({name, header->line}, "there are no rows below the header");
  }
  return csv;
}

bool Csv::has_header(std::string_view text, const std::vector<std::string>& required) {
  constexpr std::size_t top_bytes = 16'384;
  try {
    find_header(text.substr(0, top_bytes), "", required);
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool Csv::has(std::string_view column) const { return header_->has(column); }
const std::vector<std::string>& Csv::columns() const { return header_->columns; }
const std::string& Csv::unit(std::string_view column) const {
  return header_->column_units[header_->index(column)];
}
const std::string& Csv::name() const { return header_->name; }

std::string csv_text(std::string_view text) {
  std::string cell(trim(text));
  if (!cell.empty() && formula_starts.find(cell[0]) != std::string_view::npos && !parse_number(cell)) {
    cell.insert(0, "'");
  }
  if (cell.find_first_of(",;|#\"\t\r\n") == std::string::npos) {
    return cell;
  }
  return "\"" + replaced(cell, "\"", "\"\"") + "\"";
}

}  // namespace trammel::io

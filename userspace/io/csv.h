#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/error.h"
#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::io {

inline constexpr std::size_t max_csv_rows = 1'000'000;
inline constexpr double max_length = 1e6;  // mm: anything longer is a mistake

struct CsvHeader;

// A row of a Csv. A cell that is not what is asked for throws Error, naming the line and the column.
class CsvRow {
 public:
  CsvRow(std::shared_ptr<const CsvHeader> header, int line, std::vector<std::string> cells);

  // Whether the file has that column, and this row something in it.
  [[nodiscard]] bool has(std::string_view column) const;
  [[nodiscard]] const std::string& text(std::string_view column) const;
  [[nodiscard]] double number(std::string_view column) const;
  [[nodiscard]] int integer(std::string_view column) const;
  // In mm (a feed in mm/min), from the unit in the heading, as in "x (µm)", or else the file's units.
  [[nodiscard]] double length(std::string_view column) const;
  // Lengths from the columns x, y and z; with the prefix "e", from ex, ey and ez.
  [[nodiscard]] Vec3 point(const std::string& prefix = "") const;
  // A unit vector from the columns dx, dy and dz, or those of another prefix.
  [[nodiscard]] Vec3 direction(const std::string& prefix = "d") const;

  [[nodiscard]] Location where() const;
  [[nodiscard]] int line() const { return line_; }

 private:
  std::shared_ptr<const CsvHeader> header_;
  int line_;
  std::vector<std::string> cells_;
};

// A table as people and spreadsheets save it: any encoding, commas, semicolons, tabs or spaces, decimal
// commas, title rows, blank rows and # comments. Columns are found by name; letter case, and spaces or dashes
// for underscores, do not matter.
class Csv {
 public:
  // The header is the first row that holds all of `required`. Throws Error if there is none, or no row below.
  static Csv read(const std::filesystem::path& path, const std::vector<std::string>& required,
                  Units units = Units::Millimetre);
  static Csv parse(std::string_view bytes, const std::string& name, const std::vector<std::string>& required,
                   Units units = Units::Millimetre);
  // Whether a row near the top of decoded text holds all of `required`.
  static bool has_header(std::string_view text, const std::vector<std::string>& required);

  [[nodiscard]] bool has(std::string_view column) const;
  // Lower case, with underscores, without units.
  [[nodiscard]] const std::vector<std::string>& columns() const;
  // What the heading has in brackets, in lower case; empty if nothing.
  [[nodiscard]] const std::string& unit(std::string_view column) const;
  [[nodiscard]] const std::string& name() const;

  [[nodiscard]] const std::vector<CsvRow>& rows() const { return rows_; }
  [[nodiscard]] auto begin() const { return rows_.begin(); }
  [[nodiscard]] auto end() const { return rows_.end(); }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

 private:
  std::shared_ptr<const CsvHeader> header_;
  std::vector<CsvRow> rows_;
};

// A user's text as a cell to write: quoted if need be, and never a formula to a spreadsheet. Csv reads it
// back unchanged.
std::string csv_text(std::string_view text);

}  // namespace trammel::io

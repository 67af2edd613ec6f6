#pragma once

// Columns that go by several names, and errors in several units.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "interchange/runs.h"
#include "io/csv.h"

namespace trammel::interchange {

using Names = std::vector<std::string>;

inline const Names position_columns{"target", "position", "nominal", "commanded"};

// One of `keys` and one of `values` that a header in the text has together.
std::optional<Names> header_with(std::string_view text, const Names& keys, const Names& values);

// The first of `names` that is a column; empty if none is.
std::string column_among(const io::Csv& csv, const Names& names);

// In mm: by the heading's unit, else by the option for errors, else in the file's units.
double error_length(const io::Csv& csv, const io::CsvRow& row, const std::string& column,
                    const ReadOptions& options);

}  // namespace trammel::interchange

#pragma once

// thermal-history.csv: one row a refresh. docs/thermal.md lists the columns.

#include <filesystem>
#include <string>
#include <vector>

#include "thermal/terms.h"

namespace trammel::thermal {

struct HistoryRow {
  double time = 0;
  bool baseline = false;  // its terms were carried over, not measured
  Vec3 origin{};
  rt::ThermalTerms terms{};
  double jump = 0;
  Temperatures temperatures{};
  std::string note{};  // the user's own
};

using History = std::vector<HistoryRow>;

// Both throw io::Error.
History read_history(const std::filesystem::path& path);
// Also refuses a column that format_history would lose. Empty if there is no file.
History read_history_to_extend(const std::filesystem::path& path);

std::string format_history(const History& history);

// With every row's terms about the last row's origin.
History about_one_origin(History history);

}  // namespace trammel::thermal

#pragma once

// The measured error of a turned part. Lengths are mm in work coordinates.

#include <optional>
#include <string>
#include <vector>

#include "io/csv.h"

namespace trammel::turning {

struct ErrorPoint {
  double z = 0;
  double error = 0;  // measured minus nominal diameter
};

struct Scan {
  std::string name{};
  std::vector<ErrorPoint> points{};
  std::optional<bool> inside{};
  double allowance = 0;  // on the surface when it was scanned; 0 if there was none, or it is not known
};

inline const std::vector<std::string> scan_columns{"z", "diameter_error"};

// Throws io::Error. `side` and `allowance` are optional columns.
Scan read_scan(const io::Csv& table);
std::string scan_csv(const Scan& scan, io::Units units);

// Of largest magnitude, with its sign.
double worst_error(const std::vector<ErrorPoint>& points);

}  // namespace trammel::turning

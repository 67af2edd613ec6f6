#include "turning/scan.h"

#include <cmath>

#include "io/number.h"
#include "io/text.h"

namespace trammel::turning {

Scan read_scan(const io::Csv& table) {
  Scan scan{table.name()};
  for (const io::CsvRow& row : table) {
    scan.points.push_back({row.length("z"), row.length("diameter_error")});
    if (row.has("allowance")) {
      scan.allowance = row.length("allowance");
      if (scan.allowance < 0) {
        io::fail_at(row.where(), "the allowance is negative");
      }
    }
    if (row.has("side")) {
      const bool inside = io::same_letters(row.text("side"), "inside");
      if ((!inside && !io::same_letters(row.text("side"), "outside")) ||
          inside != scan.inside.value_or(inside)) {
        io::fail_at(row.where(), "the side must be inside in every row, or outside in every row");
      }
      scan.inside = inside;
    }
  }
  return scan;
}

std::string scan_csv(const Scan& scan, io::Units units) {
  const double mm = io::mm_per(units);
  // Inches are named, so that the file cannot be read as millimetres.
  std::string text = units == io::Units::Inch ? "z (inch),diameter_error (inch),allowance (inch),side\n"
                                              : "z,diameter_error,allowance,side\n";
  const int more = units == io::Units::Inch ? 2 : 0;
  for (const ErrorPoint& point : scan.points) {
    text += fmt::format("{},{},{},{}\n", io::fixed(point.z / mm, 4 + more),
                        io::fixed(point.error / mm, 6 + more), io::trimmed(scan.allowance / mm, 4 + more),
                        scan.inside.value_or(false) ? "inside" : "outside");
  }
  return text;
}

double worst_error(const std::vector<ErrorPoint>& points) {
  double worst = 0;
  for (const ErrorPoint& point : points) {
    worst = std::abs(point.error) > std::abs(worst) ? point.error : worst;
  }
  return worst;
}

}  // namespace trammel::turning

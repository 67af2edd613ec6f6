#include "inspection/points.h"

#include <algorithm>
#include <array>

#include "io/csv.h"

namespace trammel::inspection {

Nominal parse_points(std::string_view bytes, const std::string& name, io::Units units) {
  const io::Csv csv = io::Csv::parse(bytes, name, {"x", "y", "z", "nx", "ny", "nz"}, units);
  if (csv.size() > max_points) {
    io::fail_at({name}, "there are {} points, and the limit is {}", csv.size(), max_points);
  }
  // The results of one inspection serve as the points of the next.
  constexpr std::array own{"", "name", "x", "y", "z", "nx", "ny", "nz", "tolerance", "error", "verdict"};
  Nominal nominal;
  std::vector<std::string> extra_columns;
  for (const std::string& column : csv.columns()) {
    if (std::ranges::find(own, column) == own.end()) {
      extra_columns.push_back(column);
      nominal.extra_headings.push_back(column +
                                       (csv.unit(column).empty() ? "" : " (" + csv.unit(column) + ")"));
    }
  }
  for (const io::CsvRow& row : csv) {
    Point point{row.has("name") ? row.text("name") : "P" + std::to_string(nominal.points.size() + 1),
                row.point(), row.direction("n")};
    constexpr double greatest_overhang = 0.04;
    if (point.normal.z < -greatest_overhang) {
      io::fail_at(row.where(),
                  "the normal points downwards, where a stylus from above cannot reach. A normal "
                  "points out of the material.");
    }
    if (row.has("tolerance")) {
      point.tolerance = row.length("tolerance");
      if (point.tolerance <= 0.0) {
        io::fail_at(row.where(), "the tolerance must be more than zero");
      }
    }
    for (const std::string& column : extra_columns) {
      point.extras.push_back(row.has(column) ? row.text(column) : "");
    }
    nominal.points.push_back(std::move(point));
  }
  return nominal;
}

}  // namespace trammel::inspection

#include "identify/readings.h"

#include <algorithm>
#include <map>

#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::identify {
namespace {

// A file in inches says so, and then reads the same under any --units.
const char* heading_unit(io::Units units) { return units == io::Units::Inch ? " (inch)" : ""; }

std::string length_cell(double mm, io::Units units) {
  return "," + io::fixed(mm / io::mm_per(units), units == io::Units::Inch ? 8 : 6);
}

std::string point_cells(const Vec3& mm, io::Units units) {
  return length_cell(mm.x, units) + length_cell(mm.y, units) + length_cell(mm.z, units);
}

}  // namespace

std::vector<Reading> read_readings(const std::filesystem::path& path, io::Units units) {
  std::vector<Reading> readings;
  for (const io::CsvRow& row : io::Csv::read(path, {"pose", "feature", "x", "y", "z"}, units)) {
    Reading reading{row.text("pose"), row.text("feature"), row.point()};
    reading.where = row.where();
    reading.tool_length = row.has("tool_length") ? row.length("tool_length") : 0;
    if (row.has("temperature")) {
      reading.temperature = row.number("temperature");
      if (*reading.temperature < -20 || *reading.temperature > 60) {
        io::fail_at(row.where(), "the temperature is {:g}. Give it in \u00B0C, from -20 to 60.",
                    *reading.temperature);
      }
    }
    readings.push_back(std::move(reading));
  }
  return readings;
}

std::string format_readings(const std::vector<Reading>& readings, io::Units units) {
  const bool tools =
      std::any_of(readings.begin(), readings.end(), [](const Reading& r) { return r.tool_length != 0; });
  const bool temperatures = std::any_of(readings.begin(), readings.end(),
                                        [](const Reading& r) { return r.temperature.has_value(); });
  const std::string unit = heading_unit(units);
  std::string text = fmt::format("pose,feature,x{0},y{0},z{0}{1}{2}\n", unit,
                                 tools ? ",tool_length" + unit : "", temperatures ? ",temperature" : "");
  for (const Reading& reading : readings) {
    text += io::csv_text(reading.pose) + "," + io::csv_text(reading.feature);
    text += point_cells(reading.position, units);
    text += tools ? length_cell(reading.tool_length, units) : "";
    text += !temperatures ? "" : reading.temperature ? "," + io::trimmed(*reading.temperature, 3) : ",";
    text += "\n";
  }
  return text;
}

std::vector<CertifiedPoint> read_certificate(const std::filesystem::path& path, io::Units units) {
  std::vector<CertifiedPoint> points;
  std::map<std::string, int> lines;
  for (const io::CsvRow& row : io::Csv::read(path, {"feature", "x", "y", "z"}, units)) {
    const auto [first, is_new] = lines.emplace(io::lower(row.text("feature")), row.line());
    if (!is_new) {
      io::fail_at(row.where(), "feature {} is also on line {}. A certificate names each feature once.",
                  row.text("feature"), first->second);
    }
    points.push_back({row.text("feature"), row.point()});
  }
  return points;
}

std::string format_certificate(const std::vector<CertifiedPoint>& points, io::Units units) {
  std::string text = fmt::format("feature,x{0},y{0},z{0}\n", heading_unit(units));
  for (const CertifiedPoint& point : points) {
    text += io::csv_text(point.feature) + point_cells(point.position, units) + "\n";
  }
  return text;
}

std::vector<KnownLength> read_lengths(const std::filesystem::path& path, io::Units units) {
  std::vector<KnownLength> lengths;
  for (const io::CsvRow& row : io::Csv::read(path, {"feature_a", "feature_b", "length"}, units)) {
    KnownLength known{row.text("feature_a"), row.text("feature_b"), row.length("length")};
    known.where = row.where();
    if (row.has("uncertainty")) {
      known.uncertainty = row.length("uncertainty");
    }
    if (known.length <= 0 || known.uncertainty.value_or(1) <= 0) {
      io::fail_at(row.where(), "a length and its uncertainty must be above zero");
    }
    if (io::same_letters(known.feature_a, known.feature_b)) {
      io::fail_at(row.where(), "a length needs two different features, and both are {}", known.feature_a);
    }
    lengths.push_back(std::move(known));
  }
  return lengths;
}

}  // namespace trammel::identify

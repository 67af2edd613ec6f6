#include "thermal/readings.h"

#include <algorithm>
#include <cmath>

#include "io/csv.h"
#include "numeric/statistics.h"
#include "thermal/plans.h"

namespace trammel::thermal {

std::vector<Vec3> Readings::face(std::size_t axis) const {
  std::vector<Vec3> points;
  for (const Contact& contact : contacts) {
    if (contact.axis == axis) {
      points.push_back(contact.at);
    }
  }
  return points;
}

Readings readings_from(const cycles::Log& log, const cycles::Plan& plan) {
  // Repeats can agree exactly, since a trip is seen only once a servo period. With none, assume
  // an ordinary probe.
  const double least_scatter = plan.settings.repeats > 1 ? 0.0003 : 0.001;
  constexpr double widest_spread = 0.02;
  cycles::require_complete(log, plan);
  if (!log.hal_readable) {
    io::fail(
        "G-code cannot read volcomp's offsets here. Remove HAL_PIN_VARS = 0 from the INI's [RS274NGC] "
        "section");
  }
  Readings readings;
  std::vector<double> deviations;
  for (std::size_t s = 0; s < plan.stations.size(); ++s) {
    const cycles::Station& station = plan.stations[s];
    for (std::size_t t = 0; t < station.touches.size(); ++t) {
      const std::size_t axis = axis_of(station.touches[t]);
      std::vector<double> repeats;
      for (const cycles::Hit& hit : log.stations[s][t]) {
        repeats.push_back(hit.uncompensated[axis]);
      }
      if (numeric::range(repeats) > widest_spread) {
        io::fail(
            "the touches on the {} face of {} differ by {:.3f} mm. Clean it, and check that it is clamped",
            "XYZ"[axis], station.name, numeric::range(repeats));
      }
      deviations.push_back(numeric::sample_deviation(repeats));
      readings.contacts.push_back({cycles::mean(log.stations[s][t]).uncompensated, axis});
    }
  }
  readings.uncertainty = std::max(numeric::rms(deviations), least_scatter) / std::sqrt(plan.settings.repeats);
  return readings;
}

void write_readings(io::TomlWriter& out, const Readings& readings) {
  std::vector<std::vector<double>> rows;
  rows.reserve(readings.contacts.size());
  for (const auto& [at, axis] : readings.contacts) {
    rows.push_back({at.x, at.y, at.z, static_cast<double>(axis)});
  }
  out.number("uncertainty", readings.uncertainty).number_rows("contacts", rows);
}

Readings read_readings(const io::Toml& table) {
  Readings readings{{}, table.number("uncertainty")};
  if (readings.uncertainty < 1e-6 || readings.uncertainty > 1) {
    io::fail_at(table.where("uncertainty"), "uncertainty must lie between 0.000001 and 1 mm");
  }
  for (const std::vector<double>& row : table.number_rows("contacts")) {
    if (row.size() != 4 || (row[3] != 0 && row[3] != 1 && row[3] != 2) ||
        numeric::largest_magnitude(row) > io::max_length) {
      io::fail_at(table.where("contacts"), "each contact must be x, y, z and an axis of 0, 1 or 2");
    }
    readings.contacts.push_back({{row[0], row[1], row[2]}, static_cast<std::size_t>(row[3])});
  }
  return readings;
}

}  // namespace trammel::thermal

#include "thermal/tracking_state.h"

#include <cmath>

namespace trammel::thermal {
namespace {

std::vector<std::vector<double>> rows_of_size(const io::Toml& table, std::string_view key, std::size_t rows,
                                              std::size_t columns) {
  std::vector<std::vector<double>> numbers = table.number_rows(key);
  for (std::size_t row = 0; row < rows; ++row) {
    if (numbers.size() != rows || numbers[row].size() != columns) {
      io::fail_at(table.where(key), "{} must have {} rows of {} numbers", key, rows, columns);
    }
  }
  return numbers;
}

}  // namespace

void require_same(const BaselineConditions& baseline, const BaselineConditions& now) {
  constexpr const char* cure = "or take a new baseline with --baseline";
  if (now.plan != baseline.plan) {
    io::fail("the posts or the clearance have changed since the baseline. Change them back, {}", cure);
  }
  if (now.tool != baseline.tool) {
    io::fail("the baseline was taken with tool {}, and this is tool {}. Load the probe, {}", baseline.tool,
             now.tool, cure);
  }
  if (std::abs(now.slow_feed - baseline.slow_feed) > 1e-6) {
    io::fail("the baseline was taken at a slow feed of {:g} mm/min, not {:g}. Use the same, {}",
             baseline.slow_feed, now.slow_feed, cure);
  }
}

void refer_sensors(rt::ThermalLayer& layer, const Temperatures& working, SensorCoefficients& parked) {
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    rt::SensorTerms& sensor = layer.sensors[input];
    const rt::ThermalTerms coefficients = sensor.used() ? sensor.per_kelvin : parked[input];
    const std::optional<double> temperature = working[input];
    sensor = temperature ? rt::SensorTerms{*temperature, coefficients} : rt::SensorTerms{};
    parked[input] = temperature ? rt::ThermalTerms{} : coefficients;
  }
}

std::string format_state(const TrackingState& state) {
  std::vector<std::vector<double>> offsets;
  for (const Vec3& offset : state.last.offsets) {
    offsets.push_back({offset.x, offset.y, offset.z});
  }
  std::vector<std::vector<double>> parked(rt::max_sensors);
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      parked[input].push_back(state.parked[input][term]);
    }
  }
  io::TomlWriter out("thermal-state");
  out.table("baseline").text("plan", state.conditions.plan).integer("tool", state.conditions.tool);
  write_readings(out.number("slow_feed", state.conditions.slow_feed), state.baseline);
  out.table("last_refresh").number("time", state.last.time).number_rows("work_offsets", offsets);
  return out.number_rows("parked_sensors", parked).str();
}

TrackingState read_state(const std::filesystem::path& path) {
  const io::Toml file = io::Toml::read(path);
  file.require_model("thermal-state");
  const io::Toml baseline = file.table("baseline");
  const io::Toml last = file.table("last_refresh");
  TrackingState state{{baseline.text("plan"), baseline.integer("tool"), baseline.number("slow_feed")},
                      read_readings(baseline),
                      {last.number("time")}};
  const auto offsets = rows_of_size(last, "work_offsets", state.last.offsets.size(), 3);
  for (std::size_t system = 0; system < offsets.size(); ++system) {
    state.last.offsets[system] = {offsets[system][0], offsets[system][1], offsets[system][2]};
  }
  const auto parked = rows_of_size(last, "parked_sensors", rt::max_sensors, rt::ThermalTerms::count);
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      state.parked[input][term] = parked[input][term];
    }
  }
  return state;
}

}  // namespace trammel::thermal

#include "probe/model.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/units.h"

namespace trammel::probe {
namespace {

rt::EdgeTable edge_table(const EdgeModel& edge) {
  rt::EdgeTable table{1, edge.map, edge.feed / 60, edge.delay.value_or(0), edge.eccentricity};
  constexpr int steps = 360;
  for (int step = 0; step < steps; ++step) {
    const Vec3 level = rt::direction_at(std::numbers::pi / 2, 2 * std::numbers::pi * step / steps);
    const double value = rt::pretravel(edge.map, level);
    table.mean += value / steps;
    table.shift += level * (2 * value / steps);
  }
  table.shift.z = table.mean - rt::pretravel(edge.map, {0, 0, -1});
  return table;
}

double largest_correction(const rt::EdgeTable& edge, bool whole) {
  constexpr int step = 2;  // degrees
  rt::EdgeTable without_lag = edge;
  without_lag.delay = 0;
  const double last_tilt = std::max(edge.map.highest_tilt / io::radians_per_degree, 90.0);
  double largest = 0;
  for (int tilt = 0; tilt <= last_tilt; tilt += step) {
    for (int azimuth = 0; azimuth < 360; azimuth += step) {
      const Vec3 direction =
          rt::direction_at(tilt * io::radians_per_degree, azimuth * io::radians_per_degree);
      largest = std::max(largest, norm(rt::probe_correction(without_lag, false, direction, 0, {whole})));
    }
  }
  return largest;
}

}  // namespace

double pretravel(const EdgeModel& edge, const Vec3& direction, std::optional<double> feed) {
  const double wanted = feed.value_or(edge.delay ? 0 : edge.feed);
  const double lag = edge.delay.value_or(0) + edge.servo_period / 2;
  return rt::pretravel(edge.map, direction) - dot(edge.eccentricity, direction) +
         (wanted - edge.feed) / 60 * lag;
}

rt::ProbeTable servo_table(const Model& model) {
  rt::ProbeTable table;
  table.tool = model.tool ? *model.tool : rt::ProbeTable::no_tool;
  table.trip = edge_table(model.trip);
  if (model.release) {
    table.release = edge_table(*model.release);
  }
  table.largest_variation =
      std::max(largest_correction(table.trip, false), largest_correction(table.release, false));
  table.largest_whole =
      std::max(largest_correction(table.trip, true), largest_correction(table.release, true));
  return table;
}

}  // namespace trammel::probe

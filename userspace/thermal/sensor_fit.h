#pragma once

#include <string>
#include <vector>

#include "thermal/history.h"

namespace trammel::thermal {

struct SensorFit {
  // The last refresh's terms and temperatures, with the coefficients.
  rt::ThermalLayer layer;
  std::size_t intervals = 0;
  // The change from one refresh to the next, as the root mean square error 300 mm from the origin: as it
  // was, and as the sensors would have left it, each interval judged by a fit that had not seen it.
  double change = 0;
  double left = 0;
  std::vector<std::string> warnings;
};

// Learns how the nine terms change with the temperatures. It fits the changes between refreshes, since
// those are what the sensors must bridge. Sensors warm up together, so the fit is a ridge regression,
// as stiff as predicts best. Throws io::Error if the history is too short, or the sensors predict nothing.
SensorFit fit_sensors(const History& history);

}  // namespace trammel::thermal

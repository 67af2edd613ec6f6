#pragma once

// From touches to features.

#include <cstddef>
#include <optional>
#include <vector>

#include "cycles/log.h"
#include "measure/artifact.h"
#include "measure/setup.h"

namespace trammel::measure {

// Where the machine found a feature.
struct Finding {
  Vec3 machine{};                  // as the DRO shows it
  Vec3 uncompensated{};            // the same with volcomp's offset added
  double scatter = 0;              // of the touch that lies furthest from the fitted shape
  std::optional<double> stylus{};  // the stylus ball's effective diameter, which a sphere shows
};

// From the touches of station_for(feature, setup, ...). Throws io::Error if they fit no such shape.
Finding finding_from(const Feature& feature, const Setup& setup, const std::vector<cycles::Hits>& touches);

// The median over the spheres; nothing if there are none.
std::optional<double> effective_stylus(const std::vector<Finding>& findings);

// The findings whose scatter or size stands out from the rest, as a chip or a false trip makes it.
std::vector<std::size_t> suspects(const std::vector<Finding>& findings);

}  // namespace trammel::measure

#include "cli/thermal_summary.h"

namespace trammel::cli {

Summary thermal_summary(const rt::ThermalTerms& terms) {
  const auto millionths = [](const Vec3& value) {
    return std::vector{value.x * 1e6, value.y * 1e6, value.z * 1e6};
  };
  Summary summary;
  summary.error("drift", terms.drift).numbers("expansion", millionths(terms.expansion), 1, "ppm");
  summary.numbers("squareness", millionths(terms.squareness), 1, "µrad");
  return summary;
}

}  // namespace trammel::cli

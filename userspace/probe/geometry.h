#pragma once

#include <vector>

#include "probe/model.h"
#include "probe/touches.h"

namespace trammel::probe {

// Touches against the gauge.
struct Contacts {
  Vec3 centre{};                 // of the best-fitting sphere, or circle
  std::vector<Vec3> normals{};   // of the surface at each first contact, out of the material
  std::vector<double> depths{};  // along the travel, past first contact
  std::vector<double> form{};    // the same, from the best-fitting size, and without the lag
};

// The directions must lead into the surface. Throws io::Error if the touches are not on such a gauge.
[[nodiscard]] Contacts find_contacts(const Touches& touches, const Gauge& gauge);

}  // namespace trammel::probe

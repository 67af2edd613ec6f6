#pragma once

// The cusps' place and sharpness do not enter the map linearly, so they are searched for.

#include <functional>

#include "realtime/lobe_map.h"

namespace trammel::probe {

struct CuspForm {
  double azimuth = 0;  // radians
  Vec3 skew{};
  // The share of the third harmonic, with its crests on the cusps, that is taken from their shape.
  double sharpness = 0;

  [[nodiscard]] rt::Cusps place() const;
  // How much less likely than evenly spaced cusps these are, as twice a logarithm.
  [[nodiscard]] double cost() const;
};

// The form with the most `gain`, less its cost.
[[nodiscard]] CuspForm search_cusps(const std::function<double(const CuspForm&)>& gain);

}  // namespace trammel::probe

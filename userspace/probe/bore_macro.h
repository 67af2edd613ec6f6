#pragma once

// A plain G38.2 macro that knows nothing of lobecomp, for demos and tests to judge it by.

#include <vector>

#include "metrology/fits.h"
#include "probe/model.h"

namespace trammel::machine {
class Controller;
}

namespace trammel::probe {

struct Bore {
  std::vector<double> azimuths{};
  metrology::Round circle{};  // through the ball's centres
  double diameter = 0;        // with the ball's nominal size
  double out_of_roundness = 0;
};

// Touches a ring at 24 angles, and fits a circle to LinuxCNC's own PROBEOPEN log. There must be no
// work offset, and the probe must be clear above the ring.
[[nodiscard]] Bore measure_bore(machine::Controller& controller, const Gauge& ring, const Vec3& centre,
                                double feed);

}  // namespace trammel::probe

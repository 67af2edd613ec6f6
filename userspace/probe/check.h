#pragma once

// A short test of the probe as LinuxCNC now reports it, in the manner of ISO 230-10.

#include <vector>

#include "cycles/log.h"
#include "probe/plans.h"
#include "report/page.h"

namespace trammel::probe {

struct Roundness {
  double form = 0;            // the range of the radial errors, mm
  double effective_ball = 0;  // the diameter that makes the gauge measure right
  Vec3 centre{};
  std::vector<double> errors{};  // one a touch, positive where it was late
};

struct Check {
  Roundness raw{};
  Roundness corrected{};
  bool map_acted = false;
};

[[nodiscard]] cycles::Plan check_plan(const Site& site, const cycles::Settings& settings, double margin);
// Throws io::Error if the cycle did not finish, or the gauge was not at the site.
[[nodiscard]] Check evaluate_check(const Site& site, const cycles::Plan& plan, const cycles::Log& log);

void add_check(report::Page& page, const Check& check);

}  // namespace trammel::probe

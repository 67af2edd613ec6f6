#include "probe/check.h"

#include <algorithm>

#include "io/error.h"
#include "io/units.h"
#include "metrology/fits.h"
#include "numeric/statistics.h"
#include "probe/procedure.h"
#include "report/plots.h"

namespace trammel::probe {
namespace {

Roundness roundness_of(const std::vector<Touch>& touches, const Gauge& gauge) {
  std::vector<Vec3> points(touches.size());
  std::ranges::transform(touches, points.begin(), &Touch::position);
  const bool is_ring = gauge.kind == Gauge::Kind::ring;
  metrology::Round round = is_ring ? metrology::fit_circle(points) : metrology::fit_sphere(points);
  const double late = is_ring ? 1 : -1;
  for (double& residual : round.residuals) {
    residual *= late;
  }
  return {numeric::range(round.residuals), gauge.ball - 2 * late * (round.radius - gauge.contact_radius()),
          round.centre, round.residuals};
}

report::Series error_series(const char* name, const Roundness& roundness, report::Colour colour) {
  report::Series series{name, {}, {}, colour};
  for (const double error : roundness.errors) {
    series.x.push_back(static_cast<double>(series.x.size() + 1));
    series.y.push_back(error * io::um_per_mm);
  }
  return series;
}

}  // namespace

cycles::Plan check_plan(const Site& site, const cycles::Settings& settings, double margin) {
  return plan_for("check the probe", site, check_sweeps(site.gauge.kind), settings, margin);
}

Check evaluate_check(const Site& site, const cycles::Plan& plan, const cycles::Log& log) {
  // Further off, the touches are no longer square to the surface, and the map does not hold for them.
  const double largest_shift = site.radius / 50;
  Check check{.raw = roundness_of(touches_of(plan, log, Reading::raw), site.gauge),
              .corrected = roundness_of(touches_of(plan, log, Reading::corrected), site.gauge)};
  check.map_acted = check.raw.errors != check.corrected.errors;
  if (const double shift = norm(check.raw.centre - site.centre); shift > largest_shift) {
    const Vec3& at = check.raw.centre;
    io::fail("the gauge is {:.2f} mm from where it was expected. Pass --at {:.3f},{:.3f},{:.3f} (in mm).",
             shift, at.x, at.y, at.z);
  }
  return check;
}

void add_check(report::Page& page, const Check& check) {
  page.figure(draw(report::Plot{"Radial error of each touch",
                                "touch",
                                "µm",
                                {error_series("raw", check.raw, report::Colour::Before),
                                 error_series("corrected", check.corrected, report::Colour::After)}}),
              "From the shape that fits best. On a sphere, the touches go from the top down to the equator.");
}

}  // namespace trammel::probe

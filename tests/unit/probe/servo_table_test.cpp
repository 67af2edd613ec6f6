#include <gtest/gtest.h>

#include "metrology/fits.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

TEST(ProbeServoTable, KeepsAnOrdinaryCalibrationValidUnlessToldToRemoveEverything) {
  const TrueProbe probe = seated_probe(0.3);
  const rt::ProbeTable table =
      servo_table({.trip = fit_map(touches_by(probe, grid_directions(25, 6)), {.gauge = test_sphere}).edge});
  const auto correction = [&table](const Vec3& d, bool whole) {
    return rt::probe_correction(table.trip, false, d, 0, {whole});
  };
  const auto bore = [&](std::optional<bool> whole) {
    std::vector<Vec3> points;
    for (int azimuth = 0; azimuth < 360; azimuth += 2) {
      const Vec3 d = rt::direction_at(90 * degree, azimuth * degree);
      points.push_back(d * (10 + probe(d)) + (whole ? correction(d, *whole) : Vec3{}));
    }
    return metrology::fit_circle(points);
  };
  const metrology::Round raw = bore({});
  ASSERT_GT(raw.radius, 10.01);
  EXPECT_NEAR(bore(false).radius, raw.radius, 0.00002);
  EXPECT_LT(norm(bore(false).centre - raw.centre), 0.00002);
  EXPECT_LT(numeric::range(bore(false).residuals), 0.2 * numeric::range(raw.residuals));
  EXPECT_NEAR(bore(true).radius, 10, 0.0002);
  for (const bool whole : {false, true}) {
    EXPECT_LT(norm(correction({0, 0, -1}, whole)), 1e-12) << "the probe's length stays";
    for (const Vec3& d : spiral_directions(200)) {
      EXPECT_LT(norm(correction(d, whole)), 1.05 * (whole ? table.largest_whole : table.largest_variation));
    }
  }
}

}  // namespace
}  // namespace trammel::probe

#include <gtest/gtest.h>

#include "support/run.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

Fit fit_on_sphere(const Touches& touches) { return fit_map(touches, {.gauge = test_sphere}); }

TEST(ProbeFit, Removes85PercentInDirectionsNeverTouched) {
  const std::array patterns{grid_directions(36, 5), grid_directions(30, 6), grid_directions(20, 9),
                            spiral_directions(181)};
  for (unsigned seed = 1; seed <= 8; ++seed) {
    const TrueProbe probe = seed == 7 ? smooth_probe : seated_probe(0.41 * seed, 0.004 + 0.001 * seed);
    const Fit fit = fit_on_sphere(touches_by(probe, patterns[seed % patterns.size()], 0.0002, seed));
    EXPECT_LT(form_left(probe, fit.edge), 0.15 * form_error(probe)) << seed;
    EXPECT_NEAR(fit.scatter, 0.0002, 0.0001) << seed;
    EXPECT_TRUE(fit.warnings.empty()) << fit.warnings.front();
  }
}

TEST(ProbeFit, KeepsCuspsThatLieBetweenTheMeridiansAndUnevenly) {
  // The spring loads one side of the seat more, which moves two of the cusps by 2 degrees.
  const TrueProbe probe = [](const Vec3& d) {
    const auto towards = [&d](double side) {
      return dot(d, rt::direction_at(90 * degree, 0.5 + side * degree));
    };
    return 0.008 * (1 - d.z * d.z) / (std::max({towards(0) / 1.13, towards(120), towards(240)}) - 0.15 * d.z);
  };
  const Fit fit = fit_on_sphere(touches_by(probe, grid_directions(25, 7)));
  for (const double cusp : {58.0, 180.0, 302.0}) {
    // The peak's height over its flanks, which no centre or size changes much.
    const auto peak = [cusp](const TrueProbe& of) {
      const auto at = [&](double off) {
        return of(rt::direction_at(90 * degree, 0.5 + (cusp + off) * degree));
      };
      return at(0) - (at(-8) + at(8)) / 2;
    };
    const double found = peak([&fit](const Vec3& d) { return pretravel(fit.edge, d); });
    EXPECT_NEAR(found / peak(probe), 1, 0.35) << cusp;
  }
}

TEST(ProbeFit, DoesNotFitNoise) {
  const TrueProbe round = [](const Vec3&) { return 0.005; };
  for (unsigned seed = 1; seed <= 3; ++seed) {
    const Fit fit = fit_on_sphere(touches_by(round, grid_directions(36, 5), 0.0005, seed));
    EXPECT_LT(form_left(round, fit.edge), 0.0001) << seed;
    EXPECT_NEAR(pretravel(fit.edge, {1, 0, 0}), 0.005, 0.0003) << "positive past first contact";
    EXPECT_LT(norm(fit.centre - test_centre), 0.0005);
  }
}

TEST(ProbeFit, TakesTouchesThatWereAimedBesideTheCentre) {
  const TrueProbe probe = seated_probe(2);
  const Vec3 aim{0.3, -0.2, 0.25};
  Touches touches = touches_by(probe, grid_directions(30, 6));
  for (Touch& touch : touches.all) {
    const Vec3 aside = aim - touch.direction * dot(aim, touch.direction);
    const double radius = test_sphere.contact_radius();
    touch.position += aside + touch.direction * (radius - std::sqrt(radius * radius - dot(aside, aside)));
  }
  EXPECT_LT(form_left(probe, fit_on_sphere(touches).edge), 0.15 * form_error(probe));
}

TEST(ProbeFit, FindsTheDelayFromTwoFeedsAndTheBallsOffsetFromTwoAngles) {
  const TrueProbe probe = seated_probe(1);
  const Vec3 offset{0.006, -0.004, 0};
  Touches touches = touches_by(probe, spiral_directions(150));
  for (std::size_t i = 0; i < touches.all.size(); ++i) {
    Touch& touch = touches.all[i];
    touch.feed = i % 3 == 0 ? 150 : 30;
    touch.angle = i % 4 == 0 ? std::numbers::pi : 0;
    const Vec3 arm = touch.position - test_centre + touch.direction * (touch.feed / 60 * 0.0025) - offset;
    touch.position = test_centre + rotated(arm, {0, 0, 1}, touch.angle);
    touch.direction = rotated(touch.direction, {0, 0, 1}, touch.angle);
  }
  const Fit fit = fit_on_sphere(touches);
  EXPECT_NEAR(fit.edge.delay.value_or(0), 0.002, 0.0001) << "half a servo period is not the probe's";
  // The seat's own first harmonic cannot be told from an offset.
  EXPECT_LT(norm(fit.edge.eccentricity - offset), 0.0005);
  EXPECT_LT(form_left(probe, fit.edge), 0.15 * form_error(probe));
  EXPECT_NEAR(pretravel(fit.edge, {0, 1, 0}, 90) - pretravel(fit.edge, {0, 1, 0}, 30), 0.0025, 0.0001);
}

TEST(ProbeFit, MapsLevelDirectionsInARingGauge) {
  const Gauge ring{Gauge::Kind::ring, 40, 4};
  const TrueProbe probe = seated_probe(0.2);
  std::vector<Vec3> directions = grid_directions(62, 1);
  directions.erase(directions.begin());
  const Touches touches = touches_by(probe, directions, 0.0002, 1, ring);
  const std::vector<double> level = level_pretravel(fit_map(touches, {.gauge = ring}).edge);
  std::vector<double> errors;
  for (std::size_t azimuth = 0; azimuth < level.size(); ++azimuth) {
    errors.push_back(level[azimuth] -
                     probe(rt::direction_at(90 * degree, static_cast<double>(azimuth) * degree)));
  }
  EXPECT_LT(numeric::rms(errors), 0.0003);
  EXPECT_TRUE(test::contains(test::error_from([&] { fit_on_sphere(touches); }), "pass --ring"));
}

TEST(ProbeFit, WarnsWhereThePatternLeavesTheMapAGuess) {
  const auto warning_for = [](const std::vector<Vec3>& directions) {
    const Fit fit = fit_on_sphere(touches_by(smooth_probe, directions));
    return fit.warnings.empty() ? "" : fit.warnings.front();
  };
  EXPECT_TRUE(test::contains(warning_for(grid_directions(4, 4)), "gaps of up to 90°"));
  EXPECT_TRUE(test::contains(warning_for(grid_directions(12, 3)), "the same 4 places"));
  std::vector<Vec3> cap = spiral_directions(80);
  cap.resize(40);
  EXPECT_TRUE(test::contains(warning_for(cap), "for walls and bores the map is a guess"));
}

}  // namespace
}  // namespace trammel::probe

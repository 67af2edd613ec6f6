#include <gtest/gtest.h>

#include "support/run.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

using test::contains;

Touches clean_touches() { return touches_by(seated_probe(0.7), grid_directions(25, 5)); }

std::string refusal_of(const Touches& touches, const FitOptions& options = {.gauge = test_sphere}) {
  return test::error_from([&] { static_cast<void>(fit_map(touches, options)); });
}

// Dirt `height` thick, thinning out over `width` from where the probe meets it along `middle`.
Touches with_dirt(const Vec3& middle, double width, double height) {
  Touches touches = clean_touches();
  for (Touch& touch : touches.all) {
    touch.position -=
        touch.direction * (height * std::exp(-std::pow(norm(touch.direction - middle) / width, 2)));
  }
  return touches;
}

TEST(Screening, APatchOfDirtIsRefusedWithItsPlace) {
  const std::string refusal =
      refusal_of(with_dirt(rt::direction_at(54 * degree, 144 * degree), 12 * degree, 0.01));
  EXPECT_TRUE(contains(refusal, "touches.csv:63: the touch at tilt 54°, azimuth 144°"));
  EXPECT_TRUE(contains(refusal, "is dirty there"));
}

TEST(Screening, ALoneSpeckIsLeftOutOfAFileButStopsACalibration) {
  const Touches touches = with_dirt(rt::direction_at(72 * degree, 0), degree, 0.005);
  const Fit fit = fit_map(touches, {.gauge = test_sphere});
  ASSERT_EQ(fit.warnings.size(), 1U);
  EXPECT_TRUE(contains(fit.warnings.front(), "touches.csv:78"));
  EXPECT_LT(form_left(seated_probe(0.7), fit.edge), 0.0003);
  EXPECT_TRUE(contains(refusal_of(touches, {.gauge = test_sphere, .drop_strays = false}), "dirty"));
}

TEST(Screening, TheSamplingLagOfFastTouchesIsNoSlip) {
  const auto sound = [](const Vec3&) { return 0.001; };
  Touches touches = touches_by(sound, grid_directions(25, 5), 0.0001);
  for (Touch& touch : touches.all) {
    touch.feed = 30;
  }
  // At 180 mm/min, a servo period is 3 µm.
  for (Touch touch : touches_by(sound, grid_directions(11, 4), 0.0001).all) {
    touch.feed = 180;
    touch.position += touch.direction * (0.0028 * -touch.direction.z);
    touches.all.push_back(touch);
  }
  EXPECT_EQ(refusal_of(touches), "");
  EXPECT_TRUE(contains(refusal_of(touches, {.gauge = test_sphere, .servo_period = 0.0002}), "is loose"));
}

TEST(Screening, AChipCannotHideAmongFewTouches) {
  for (const std::size_t chip : {3U, 12U, 27U, 40U}) {
    Touches touches = touches_by(seated_probe(0.3), grid_directions(11, 4), 0.0003);
    touches.all[chip].position -= touches.all[chip].direction * 0.015;
    EXPECT_TRUE(contains(refusal_of(touches, {.gauge = test_sphere, .drop_strays = false}),
                         "touches.csv:" + std::to_string(chip + 2) + ":"));
  }
}

TEST(Screening, DustOnTopIsFoundThoughNoOtherTouchIsNear) {
  EXPECT_TRUE(
      contains(refusal_of(with_dirt({0, 0, -1}, degree, 0.01), {.gauge = test_sphere, .drop_strays = false}),
               "the touch at tilt 0°"));
}

TEST(Screening, AWideFilmGetsAWarning) {
  const Fit fit =
      fit_map(with_dirt(rt::direction_at(50 * degree, 1), 35 * degree, 0.02), {.gauge = test_sphere});
  ASSERT_FALSE(fit.warnings.empty());
  EXPECT_TRUE(contains(fit.warnings.back(), "may be dirty"));
}

TEST(Screening, ALooseStylusIsNamedWhetherItSlipsOrWobbles) {
  Touches slipped = clean_touches();
  for (std::size_t i = 60; i < slipped.all.size(); ++i) {
    slipped.all[i].position += Vec3{0.004, 0.004, 0};
  }
  EXPECT_TRUE(contains(refusal_of(slipped), "to one side. The stylus or the sphere is loose"));
  EXPECT_TRUE(contains(refusal_of(touches_by(seated_probe(0.7), grid_directions(25, 5), 0.005)),
                       "The stylus is loose"));
}

TEST(Screening, TallAndUnevenCuspsAreNotDirt) {
  for (const double turn : {0.1, 0.9}) {
    const TrueProbe probe = seated_probe(turn, 0.03, {0, 108, 246});
    const Fit fit =
        fit_map(touches_by(probe, grid_directions(30, 6)), {.gauge = test_sphere, .drop_strays = false});
    EXPECT_LT(form_left(probe, fit.edge), 0.15 * form_error(probe)) << turn;
  }
}

TEST(Screening, MistakesInTheSetUpAreToldApart) {
  EXPECT_TRUE(contains(refusal_of(clean_touches(), {.gauge = {Gauge::Kind::sphere, 25, 2}}),
                       "Both sizes are diameters"));
  Touches touches = clean_touches();
  touches.all[9].position.z += 3;
  EXPECT_TRUE(contains(refusal_of(touches), "touches.csv:11: this touch lies"));
  touches = clean_touches();
  for (Touch& touch : touches.all) {
    touch.direction *= -1;
  }
  EXPECT_TRUE(contains(refusal_of(touches), "dx,dy,dz is the direction of travel"));
  touches.all.assign(20, touches.all.front());
  EXPECT_TRUE(contains(refusal_of(touches), "Spread them"));
  touches.all.resize(11);
  EXPECT_TRUE(contains(refusal_of(touches), "at least 12"));
}

}  // namespace
}  // namespace trammel::probe

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/run.h"
#include "thermal/plans.h"
#include "thermal/refresh.h"
#include "thermal/sensor_fit.h"
#include "thermal/tracking_state.h"

namespace trammel::thermal {
namespace {

using test::contains;
using test::error_from;

rt::ThermalTerms random_terms(std::mt19937& random) {
  std::uniform_real_distribution<double> size(-1, 1);
  rt::ThermalTerms terms;
  for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
    terms[term] = size(random) * (term < first_expansion ? 0.02 : 30e-6);
  }
  return terms;
}

// Where the drives are when the tip meets each face.
Readings touched(const RefreshCycle& cycle, const rt::ThermalTerms& heat) {
  Readings readings{.contacts = {}, .uncertainty = 0.0003};
  for (const cycles::Station& station : cycle.plan.stations) {
    for (const cycles::Touch& touch : station.touches) {
      Contact contact{touch.contact, axis_of(touch)};
      contact.at[contact.axis] -= rt::thermal_error(heat, touch.contact - cycle.origin)[contact.axis];
      readings.contacts.push_back(contact);
    }
  }
  return readings;
}

Fixture with_posts(const std::vector<Vec3>& corners) {
  Fixture fixture;
  for (const Vec3& corner : corners) {
    fixture.posts.push_back({"post " + std::to_string(fixture.posts.size()), corner, {16, 16, -16}});
  }
  return fixture;
}

RefreshCycle four_posts() {
  return refresh_cycle(with_posts({{0, 0, -400}, {600, 0, -400}, {0, 300, -400}, {50, 100, -100}}), {});
}

TEST(Refresh, NineTouchesGiveTheNineTermsWhateverIsInForce) {
  const RefreshCycle cycle = four_posts();
  ASSERT_EQ(touched(cycle, {}).contacts.size(), 9U);
  std::mt19937 random(4);
  for (int round = 0; round < 50; ++round) {
    const rt::ThermalTerms at_baseline = random_terms(random);
    const rt::ThermalTerms now = random_terms(random);
    const Readings baseline = baseline_from(cycle, touched(cycle, at_baseline), at_baseline);
    const Refreshed found = refresh(cycle, baseline, touched(cycle, now), random_terms(random), 1);
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      ASSERT_NEAR(found.terms[term] * shown_scale(term), now[term] * shown_scale(term), 0.02) << term;
    }
  }
}

TEST(Refresh, FewerPostsShowFewerTerms) {
  EXPECT_EQ(refresh_cycle(with_posts({{0, 0, -400}}), {}).terms, (std::vector<std::size_t>{0, 1, 2}));
  EXPECT_EQ(refresh_cycle(with_posts({{0, 0, -400}, {600, 0, -400}, {0, 300, -400}}), {}).terms,
            (std::vector<std::size_t>{0, 1, 2, 3, 4, 6}));
  EXPECT_TRUE(contains(error_from([] { refresh_cycle({}, {}); }), "needs [[posts]]"));
}

TEST(Refresh, AChipOnAnyFaceIsRefused) {
  const RefreshCycle cycle = four_posts();
  const Readings clean = touched(cycle, {});
  for (std::size_t face = 0; face < clean.contacts.size(); ++face) {
    Readings chipped = clean;
    chipped.contacts[face].at[chipped.contacts[face].axis] += 0.07;
    EXPECT_TRUE(contains(error_from([&] { refresh(cycle, clean, chipped, {}, 0.06); }), "is 0.070 mm from"));
  }
}

// Twelve hourly refreshes with two sensors, whose terms are given by the temperatures.
History shift_of(const std::function<rt::ThermalTerms(double, double)>& terms_at) {
  History history;
  for (int hour = 0; hour < 12; ++hour) {
    const double spindle = 20 + 8 * std::abs(std::sin(hour * 0.9));
    const double column = 26 - 6 * std::exp(-hour / 3.0);
    history.push_back({.time = hour * 3600.0,
                       .baseline = hour == 0,
                       .terms = terms_at(spindle, column),
                       .temperatures = {spindle, std::nullopt, column, 20}});
  }
  return history;
}

TEST(SensorFit, LearnsTheCoefficientsAndLeavesOutASensorThatStandsStill) {
  const SensorFit fit = fit_sensors(shift_of([](double spindle, double column) {
    return rt::ThermalTerms{.drift = {0, 0, -0.003 * spindle}, .expansion = {8e-6 * column, 0, 0}};
  }));
  EXPECT_NEAR(fit.layer.sensors[0].per_kelvin.drift.z, -0.003, 1e-6);
  EXPECT_NEAR(fit.layer.sensors[2].per_kelvin.expansion.x, 8e-6, 1e-8);
  EXPECT_FALSE(fit.layer.sensors[3].used());
  EXPECT_EQ(fit.warnings, std::vector<std::string>{"temperature 3 has hardly changed, so it is left out"});
}

TEST(SensorFit, RefusesSensorsThatExplainNothing) {
  std::mt19937 random(1);
  const History history = shift_of([&](double, double) { return random_terms(random); });
  EXPECT_TRUE(contains(error_from([&] { fit_sensors(history); }), "do not predict"));
}

TEST(Sensors, OneThatIsFrozenAtARefreshReturnsAtTheNext) {
  rt::ThermalLayer layer;
  layer.sensors[1] = {20, {.drift = {0, 0, 0.002}}};
  SensorCoefficients parked{};
  refer_sensors(layer, {}, parked);
  EXPECT_EQ(terms_in_force(layer, {std::nullopt, 30}, {}).drift.z, 0);
  refer_sensors(layer, {std::nullopt, 30}, parked);
  EXPECT_DOUBLE_EQ(terms_in_force(layer, {std::nullopt, 31}, {}).drift.z, 0.002);
}

TEST(WorkOffsets, MoveByTheShareOfTheErrorThatTheyTookIn) {
  const OffsetsAt last{.time = 0};
  OffsetsAt now{.time = 3900};
  now.offsets[1].z = -200;
  for (const auto& [time, share] : {std::pair{900.0, 0.25}, {3700.0, 1.0}}) {
    const auto moves = offset_moves(last, now, {{1, 2, -200, time, 0}}, {.drift = {0.01, 0, 0.02}}, {});
    ASSERT_EQ(moves.size(), 1U);
    EXPECT_DOUBLE_EQ(moves[0].value, -200 + share * 0.02);
  }
  EXPECT_TRUE(offset_moves(now, now, {}, {.drift = {0.01, 0, 0.02}}, {}).empty());
}

}  // namespace
}  // namespace trammel::thermal

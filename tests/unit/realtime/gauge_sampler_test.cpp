#include "realtime/gauge_sampler.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <vector>

namespace trammel::rt {
namespace {

// One second of travel along Z at 10 mm/s, armed from 0.1 s on. `each` adjusts the inputs at a time.
std::vector<GaugeSample> sample_travel(GaugeInputs in,
                                       const std::function<void(GaugeInputs&, double)>& each = {},
                                       int cycles = 1000) {
  GaugeSampler sampler;
  std::vector<GaugeSample> samples;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    in.position.z = cycle * 0.01;
    in.arm = cycle >= 100;
    if (each) {
      each(in, cycle * 0.001);
    }
    if (const std::optional<GaugeSample> sample = sampler.update(in, 0.001)) {
      samples.push_back(*sample);
    }
  }
  return samples;
}

TEST(GaugeSampler, SamplesWhileArmedByCycleTimeOrDistance) {
  EXPECT_EQ(sample_travel({}).size(), 900U);
  EXPECT_EQ(sample_travel({.interval = 0.05}).size(), 18U);
  EXPECT_EQ(sample_travel({.distance = 0.995}).size(), 9U);
  EXPECT_EQ(sample_travel({.interval = 0.05, .distance = 0.095}).size(), 90U);
  EXPECT_DOUBLE_EQ(sample_travel({.interval = 0.05}).front().position.z, 1);
}

TEST(GaugeSampler, TakesOutADelayOfAFractionOfACycle) {
  constexpr double delay = 0.0237;
  const auto late_gauge = [](GaugeInputs& in, double time) { in.reading = 10 * (time - delay); };
  for (const GaugeSample& sample : sample_travel({.delay = delay}, late_gauge)) {
    ASSERT_TRUE(sample.valid);
    ASSERT_NEAR(sample.position.z, sample.reading, 1e-9);
  }
}

TEST(GaugeSampler, PairsASlowReadingWithWhereItWasMade) {
  const auto serial_gauge = [](GaugeInputs& in, double time) {
    const double reported = std::floor(time / 0.005 + 1e-6) * 0.005;
    const double measured = std::floor(reported / 0.1 + 1e-6) * 0.1 - 0.02;
    in.reading = 10 * measured;
    in.age = reported - measured;
  };
  const std::vector<GaugeSample> samples = sample_travel({.distance = 0.1}, serial_gauge);
  EXPECT_EQ(samples.size(), 9U);
  for (const GaugeSample& sample : samples) {
    EXPECT_NEAR(sample.position.z, sample.reading, 1e-9);
  }
}

TEST(GaugeSampler, ASourceThatHasDiedStopsBeingValid) {
  const std::vector<GaugeSample> samples = sample_travel({.age = 0.01, .interval = 0.1}, {}, 6000);
  EXPECT_FALSE(samples.back().valid);
  for (const GaugeSample& sample : samples) {
    EXPECT_TRUE(!sample.valid || sample.position.z < 0.01);
  }
}

TEST(GaugeSampler, BadInputsGiveSamplesThatAreNotValid) {
  const double nan = std::nan("");
  for (const GaugeInputs& in :
       {GaugeInputs{.reading = nan}, GaugeInputs{.valid = false}, GaugeInputs{.age = nan},
        GaugeInputs{.delay = -1}, GaugeInputs{.delay = 1e30}, GaugeInputs{.position = {nan, 0, 0}}}) {
    EXPECT_FALSE(sample_travel(in).back().valid);
  }
}

TEST(GaugeSampler, OvertravelHasHysteresisAndOutlastsALostGauge) {
  GaugeSampler sampler;
  const auto after = [&](double reading, bool valid = true) {
    sampler.update({.reading = reading, .valid = valid, .limit = 1, .release = 0.9}, 0.001);
    return sampler.overtravel();
  };
  EXPECT_FALSE(after(0.95));
  EXPECT_TRUE(after(1.01));
  EXPECT_TRUE(after(0.95));
  EXPECT_TRUE(after(0, false));
  EXPECT_FALSE(after(0.89));
}

}  // namespace
}  // namespace trammel::rt

#include "realtime/temperature_sensor.h"

#include <gtest/gtest.h>

#include <cmath>

namespace trammel::rt {
namespace {

void read_for(TemperatureSensor& sensor, double reading, double seconds) {
  for (int cycle = 0; cycle < seconds * 1000; ++cycle) {
    sensor.update(reading, false, {}, 0.001);
  }
}

TEST(TemperatureSensor, AnUnwiredInputIsNeverBelieved) {
  TemperatureSensor sensor;
  read_for(sensor, 0, 2);
  EXPECT_TRUE(sensor.fault() && !sensor.known());
  read_for(sensor, 21, 0.001);
  EXPECT_FALSE(sensor.fault());
  EXPECT_EQ(sensor.temperature(), 21);
}

TEST(TemperatureSensor, SmoothsSmallSteps) {
  TemperatureSensor sensor;
  read_for(sensor, 20, 0.01);
  read_for(sensor, 21, 1);
  EXPECT_NEAR(sensor.temperature(), 21 - std::exp(-1), 1e-3);
  EXPECT_FALSE(sensor.fault());
}

TEST(TemperatureSensor, FreezesOnFailureAndThawsWhenReadingsReturn) {
  for (const double bad : {std::nan(""), HUGE_VAL, 0.0, 85.0, -127.0, 23.5, 16.0}) {
    TemperatureSensor sensor;
    read_for(sensor, 20, 0.01);
    read_for(sensor, bad, 5);
    read_for(sensor, 20.5, 0.9);
    EXPECT_TRUE(sensor.fault()) << bad;
    EXPECT_EQ(sensor.temperature(), 20) << bad;
    read_for(sensor, 20.5, 10);
    EXPECT_FALSE(sensor.fault()) << bad;
    EXPECT_NEAR(sensor.temperature(), 20.5, 1e-3) << bad;
  }
}

TEST(TemperatureSensor, AResetAcceptsAJumpButNotNonsense) {
  TemperatureSensor sensor;
  read_for(sensor, 20, 0.01);
  sensor.update(85, true, {}, 0.001);
  EXPECT_TRUE(sensor.fault());
  sensor.update(30, true, {}, 0.001);
  EXPECT_FALSE(sensor.fault());
  EXPECT_EQ(sensor.temperature(), 30);
}

}  // namespace
}  // namespace trammel::rt

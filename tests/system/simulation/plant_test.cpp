#include "machine/plant.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "numeric/statistics.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

namespace plant = machine::plant;

// simplant alone, with its motors set by hand.
class VirtualMachine : public testing::Test {
 protected:
  bool trips_at(const Vec3& position) {
    if (position.x != 0) {
      plant::set("joint.2.motor-pos-cmd", 100);
      hal_.set(plant::pin("joint.0.motor-pos-cmd"), position.x);
      plant::set("joint.1.motor-pos-cmd", position.y);
    }
    plant::set("joint.2.motor-pos-cmd", position.z);
    return hal_.get_bit(plant::pin("probe"));
  }

  // With the ball's centre at `contact`, it is touching the surface whose normal is `outward`.
  void expect_surface(const Vec3& contact, const Vec3& outward) {
    EXPECT_FALSE(trips_at(contact + outward * 1e-6));
    EXPECT_TRUE(trips_at(contact - outward * 1e-6));
  }

  // By bisection, on the top of a box whose face is at Z = -3.
  double trip_height() {
    double clear = 0.005;
    double pressed = -0.005;
    trips_at({0, 0, pressed});
    trips_at({0, 0, 1});
    for (int step = 0; step < 7; ++step) {
      const double middle = (clear + pressed) / 2;
      (trips_at({0, 0, middle}) ? pressed : clear) = middle;
    }
    return clear;
  }

  machine::Simulation simulation_{{.hal = {"loadrt threads name1=servo period1=250000", "loadrt simplant",
                                           "addf simplant.0.update servo", "start"}}};
  machine::HalClient hal_;
};

TEST_F(VirtualMachine, HasThePapersErrorsAndMore) {
  const Vec3 q{700, 400, -450};
  EXPECT_LT(norm(plant::error_at(q)), 1e-12);
  plant::set_preset(plant::Preset::paper_hot);
  const Vec3 first_order{0.013 - 10e-6 * q.x - 72e-6 * q.z, 0.025 - 40e-6 * q.y + 32e-6 * q.x - 99e-6 * q.z,
                         -0.023 - 25e-6 * q.z};
  EXPECT_LT(norm(plant::error_at(q) - first_order), 1e-5);
  EXPECT_GT(norm(plant::error_at(q) - first_order), 1e-7) << "exact transforms have second-order terms";

  plant::set_preset(plant::Preset::hot);
  const Vec3 full = plant::error_at(q);
  EXPECT_GT(norm(full - first_order), 0.005);
  plant::set("tool-offset-z", 200);
  EXPECT_GT(norm(plant::error_at(q) - full), 0.001) << "angular errors act through the tool's length";
  plant::set("tool-offset-z", 0);
  plant::set("error-seed", 2);
  EXPECT_GT(norm(plant::error_at(q) - full), 0.002);
  plant::set("error-seed", 1);
  EXPECT_EQ(plant::error_at(q), full);
  plant::set("unmodelled-gain", 0);
  EXPECT_NEAR(norm(plant::error_at(q) - full), 0.0006, 0.0005);
}

TEST_F(VirtualMachine, TripsOnEachShapeAndKnowsACrash) {
  const Vec3 slant = normalized({1, 2, 2});
  const std::array<Vec3, 3> turn{rotated({1, 0, 0}, slant, 0.4), rotated({0, 1, 0}, slant, 0.4),
                                 rotated({0, 0, 1}, slant, 0.4)};
  plant::place({plant::sphere({100, 0, 0}, 25, 8, 40), plant::ring({200, 0, 0}, 30, 60, 10),
                plant::moved(plant::box({-10, -10, -10}, {10, 10, 10}), turn, {300, 0, 0}),
                plant::cylinder({400, 0, 0}, 20, 10), plant::tool_setter({500, 0, 0}, 20, 30)});
  expect_surface(Vec3{100, 0, 0} + slant * 15.5, slant);
  expect_surface({200, 12, 0}, {0, -1, 0});
  expect_surface(Vec3{300, 0, 0} + turn[2] * 13 + turn[0] * 9, turn[2]);
  expect_surface({413, 0, 2}, {1, 0, 0});
  expect_surface({500, 0, 3}, {0, 0, 1});
  plant::set("tool-number", 1);
  expect_surface({500, 0, 0}, {0, 0, 1});
  EXPECT_FALSE(trips_at({100, 0, 10})) << "a cutter is no probe";
  trips_at({100, 0, 30});
  plant::set("tool-number", 99);
  EXPECT_FALSE(plant::crashed());
  EXPECT_TRUE(trips_at({112, 0, -25})) << "the ball is clear, but its shaft meets the sphere";
  EXPECT_TRUE(plant::crashed());
}

TEST_F(VirtualMachine, HasSeededTouchNoise) {
  plant::place({plant::box({-10, -10, -20}, {10, 10, -3})});
  plant::set("noise", 0.001);
  const auto heights = [this](int seed, std::size_t count) {
    trips_at({0, 0, 1});
    plant::set("noise-seed", seed);
    std::vector<double> values(count);
    std::ranges::generate(values, [this] { return trip_height(); });
    return values;
  };
  const std::vector<double> first = heights(5, 40);
  EXPECT_NEAR(numeric::sample_deviation(first), 0.001, 0.0003);
  EXPECT_NE(heights(6, 4), std::vector(first.begin(), first.begin() + 4));
  EXPECT_EQ(heights(5, 4), std::vector(first.begin(), first.begin() + 4));
}

}  // namespace
}  // namespace trammel::test

#include "probe/plans.h"

#include <gtest/gtest.h>

#include "support/run.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

std::size_t touches_in(const cycles::Plan& plan) {
  std::size_t count = 0;
  for (const cycles::Station& station : plan.stations) {
    count += station.touches.size();
  }
  return count;
}

// The least room, on the whole way, between the ball and the sphere or the stem.
double least_room(const cycles::Plan& plan, const Site& site) {
  const Vec3 axis = normalized(site.stem.direction);
  double room = 1e9;
  const auto follow = [&](const Vec3& from, const Vec3& to) {
    constexpr int steps = 20;
    for (int step = 0; step <= steps; ++step) {
      const Vec3 arm = from + (to - from) * step / steps - site.centre;
      const double to_stem = dot(arm, axis) > 0 ? norm(cross(arm, axis)) : norm(arm);
      room = std::min({room, norm(arm) - site.radius, to_stem - (site.stem.diameter + site.gauge.ball) / 2});
    }
  };
  for (const cycles::Station& station : plan.stations) {
    Vec3 at = cycles::search_start(station.touches.front());
    at.z = plan.clearance;
    for (const cycles::Touch& touch : station.touches) {
      for (const Vec3& corner : touch.via) {
        follow(std::exchange(at, corner), corner);
      }
      follow(std::exchange(at, cycles::search_start(touch)), cycles::search_start(touch));
    }
    follow(at, {at.x, at.y, plan.clearance});
  }
  return room;
}

TEST(ProbePlans, KeepClearOfTheSphereAndOfAnyStem) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share;
  for (int round = 0; round < 20; ++round) {
    const Gauge gauge{Gauge::Kind::sphere, 10 + 30 * share(random), 1 + 5 * share(random)};
    const Stem stem{
        rt::direction_at(round < 5 ? 90 * degree : 90 * degree * share(random), 7 * share(random)),
        gauge.diameter * (0.2 + 0.3 * share(random))};
    const Site site{gauge, stem, test_centre, gauge.contact_radius(),
                    test_centre.z + gauge.contact_radius() + 2};
    for (const auto& sweeps :
         {calibration_sweeps(gauge.kind, {7 + round, 2 + round % 5}), check_sweeps(gauge.kind)}) {
      const cycles::Plan plan = plan_for("test", site, sweeps, {}, 0.15);
      cycles::validate(plan);
      EXPECT_GT(least_room(plan, site), 0.149) << round;
      EXPECT_GT(touches_in(plan), 15U);
    }
  }
}

TEST(ProbePlans, LeaveOutOnlyWhatAStemIsInTheWayOf) {
  Site site{test_sphere, {}, test_centre, test_sphere.contact_radius(), 0};
  const auto count = [&site](const std::vector<Sweep>& sweeps) {
    return touches_in(plan_for("test", site, sweeps, {}, 0.15));
  };
  const std::vector<Sweep> sweeps = calibration_sweeps(Gauge::Kind::sphere, {});
  EXPECT_EQ(count(sweeps), (25 + 9) * 5 + 3U);
  EXPECT_EQ(count(check_sweeps(Gauge::Kind::sphere)), 25U);
  site.stem.direction = {1, 0, 0};
  EXPECT_LT(count(sweeps), 170U);
  EXPECT_GT(count(sweeps), 150U);
  site.stem.direction = {1, 0, 1};
  EXPECT_TRUE(
      test::contains(test::error_from([&] { count(sweeps); }), "the stem must lead down or sideways"));
}

}  // namespace
}  // namespace trammel::probe

#include "turning/evaluate.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/files.h"
#include "support/run.h"

namespace trammel::turning {
namespace {

// A cylinder from Z0 to Z-20 and a cone behind it, both off by a diameter error that grows steeply along Z,
// so that a wrong point of contact shows.
struct ConicalPart {
  static double error(double z) { return 0.02 + 0.002 * z; }
  [[nodiscard]] double radius(double z) const {
    const double nominal = z > -20 ? 10 : 10 - 0.5 * (z + 20);
    return z > face ? -1e9 : nominal + error(z) / 2;
  }
  double face = 0;
};

ScanPlan conical_plan(ScanSettings settings = {}, bool zeroed = true) {
  const Profile profile =
      profile_of(io::Csv::parse("z,diameter\n0,20\n-20,20\n-40,40\n-95,40\n", "part.csv", {"z"}), false);
  PlanOptions options{.settings = settings, .z_range = Interval{-38, 0}};
  if (zeroed) {
    options.zero = {-15, 20 + ConicalPart::error(-15)};
  }
  return plan_scan(profile, options).plan;
}

// The plunger gives way until no point of the part is inside the ball. The gauge is mounted 30 µm too far
// out, and reads 5 at rest.
std::vector<rt::GaugeSample> simulate_gauge(const ScanPlan& plan, const ConicalPart& part = {}) {
  const Point axis = plan.settings.gauge.axis();
  const double r = plan.settings.gauge.ball / 2;
  const auto sample_at = [&](Point at) {
    double pressed = 0;
    for (int i = -110; i <= 110; ++i) {
      const double z = at.z + 0.02 * i;
      const Point to_surface = Point{z, part.radius(z)} - at;
      const double aside = cross(axis, to_surface);
      if (std::abs(aside) < r) {
        pressed = std::max(pressed, dot(axis, to_surface) + std::sqrt(r * r - aside * aside) - 0.03);
      }
    }
    return rt::GaugeSample{plan.side.work(at), 5 + pressed, true};
  };
  std::vector<rt::GaugeSample> samples;
  const std::vector<Waypoint> path = gauge_path(plan);
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Point step = path[i].at - path[i - 1].at;
    const int parts = 1 + static_cast<int>(length(step) / 0.3);
    for (int k = 1; k <= parts; ++k) {
      samples.push_back(sample_at(path[i - 1].at + step * (static_cast<double>(k) / parts)));
    }
    samples.insert(samples.end(), path[i].dwells ? 5 : 0, samples.back());
  }
  return samples;
}

double measuring_miss(const Scan& scan) {
  double miss = 0;
  for (const ErrorPoint& point : scan.points) {
    miss = std::max(miss, std::abs(point.error - ConicalPart::error(point.z)));
  }
  return miss;
}

TEST(TurnEvaluate, FindsTheErrorWhereTheBallTouchesWhateverTheGaugesDirection) {
  for (const double direction : {0.0, 0.4, -0.2}) {
    for (const ScanMode mode : {ScanMode::continuous, ScanMode::stops}) {
      const ScanPlan plan = conical_plan({.gauge = {.direction = direction}, .mode = mode});
      const Measured measured = evaluate_scan(plan, simulate_gauge(plan));
      EXPECT_LT(measuring_miss(measured.scan), 0.0002) << direction;
      EXPECT_LT(measured.scan.points.back().z, -37);
      EXPECT_NEAR(measured.zero_shift, 0.06 * std::cos(direction), 0.0002);
    }
  }
}

TEST(TurnEvaluate, WithoutAKnownDiameterTheMountingErrorStays) {
  const ScanPlan plan = conical_plan({}, false);
  EXPECT_NEAR(measuring_miss(evaluate_scan(plan, simulate_gauge(plan)).scan), 0.06, 0.0002);
}

TEST(TurnEvaluate, LeavesOutTheAirAndTheEdgeInFrontOfThePart) {
  const ScanPlan plan = conical_plan();
  const Measured measured = evaluate_scan(plan, simulate_gauge(plan, {.face = -5}));
  EXPECT_LT(measuring_miss(measured.scan), 0.0002);
  EXPECT_NEAR(measured.scan.points.front().z, -5.4, 0.4);
  EXPECT_EQ(measured.notes.size(), 1U);
  for (const double face : {-0.7, -1.0, -1.2}) {
    EXPECT_LT(measuring_miss(evaluate_scan(plan, simulate_gauge(plan, {.face = face})).scan), 0.0002) << face;
  }
}

TEST(TurnEvaluate, RefusesAGaugeThatIsReversedInInchesStuckOrInterrupted) {
  const ScanPlan plan = conical_plan();
  const std::vector<rt::GaugeSample> good = simulate_gauge(plan);
  const auto refusal = [&](const auto& spoil) {
    std::vector<rt::GaugeSample> samples = good;
    std::ranges::for_each(samples, spoil);
    return test::error_from([&] { evaluate_scan(plan, samples); });
  };
  EXPECT_TRUE(test::contains(refusal([](auto& sample) { sample.reading *= -1; }), "scale"));
  EXPECT_TRUE(test::contains(refusal([](auto& sample) { sample.reading /= 25.4; }), "scale"));
  EXPECT_TRUE(test::contains(refusal([](auto& sample) { sample.reading = 5; }), "touches nothing"));
  EXPECT_TRUE(test::contains(refusal([](auto& sample) { sample.valid = sample.position.z > -30; }),
                             "no valid reading"));
  EXPECT_TRUE(
      test::contains(refusal([](auto& sample) { sample.position.z = std::max(sample.position.z, -28.0); }),
                     "no reading from"));
}

TEST(TurnScanFile, ReadsBackInEitherUnitAndOpensTheSample) {
  const Scan scan{"", {{-12.5, -0.0271}}, true, 0.5};
  for (const io::Units units : {io::Units::Millimetre, io::Units::Inch}) {
    const Scan back = read_scan(io::Csv::parse(scan_csv(scan, units), "scan.csv", scan_columns));
    EXPECT_NEAR(back.points.at(0).error, -0.0271, 1e-6);
    EXPECT_NEAR(back.allowance, 0.5, 1e-4);
    EXPECT_EQ(back.inside, true);
  }
  EXPECT_EQ(read_scan(io::Csv::read(test::sample_path("turning-scan.csv"), scan_columns)).points.size(), 3U);
}

}  // namespace
}  // namespace trammel::turning

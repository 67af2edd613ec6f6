#include "turning/error_curve.h"

#include <gtest/gtest.h>

#include "scans.h"

namespace trammel::turning {
namespace {

double filter_miss(const Scan& scan, const ErrorFunction& truth, const std::vector<Interval>& steps = {}) {
  const ErrorCurve curve = filter_scan(scan.points, steps, 12);
  return worst_difference([&](double z) { return curve.at(z); }, truth);
}

TEST(ErrorCurve, RemovesARippleOfAnyLengthAndPhaseUpToTheEnds) {
  double phase = 0;
  for (const double wavelength : {0.7, 1.3, 2.9, 5.0, 8.0, 11.0, 14.0}) {
    for (const double spacing : {0.1, 0.5}) {
      const Scan scan = scan_of(dry_cut, spacing, {.wavelength = wavelength, .phase = phase += 1.1});
      EXPECT_LT(filter_miss(scan, dry_cut), 0.001) << wavelength << " mm, sampled every " << spacing;
    }
  }
}

TEST(ErrorCurve, CopesWithChatterThatGrowsAndChangesPitch) {
  Scan scan = scan_of(dry_cut, 0.1, {.amplitude = 0});
  for (ErrorPoint& point : scan.points) {
    point.error += (0.001 + 0.002 * point.z / 65) * std::sin(point.z * (1.5 + point.z / 100));
  }
  EXPECT_LT(filter_miss(scan, dry_cut), 0.0015);
}

TEST(ErrorCurve, LeavesOutChipsEvenAtAnEnd) {
  Scan scan = scan_of(dry_cut, 0.1);
  for (ErrorPoint& point : scan.points) {
    point.error +=
        std::abs(point.z - 30) < 0.9 || point.z > 64.75 ? 0.04 : (std::abs(point.z - 12) < 0.05 ? 0.9 : 0);
  }
  EXPECT_LT(filter_miss(scan, dry_cut), 0.001);
  EXPECT_NEAR(static_cast<double>(filter_scan(scan.points, {}, 12).chips.size()), 21, 2);
}

TEST(ErrorCurve, KeepsARealBumpAndAStepAtAShoulder) {
  const auto barrel = [](double z) { return 0.02 * std::exp(-std::pow((z - 30) / 9, 2)); };
  EXPECT_LT(filter_miss(scan_of(barrel), barrel), 0.001);
  const auto stepped = [](double z) { return dry_cut(z) + (z > 30.05 ? 0.015 : 0); };
  EXPECT_LT(filter_miss(scan_of(stepped, 0.1), stepped, {{30.05, 30.05}}), 0.001);
}

TEST(ErrorCurve, BridgesALongGapWithALineAndStaysLevelFarBeyondTheScan) {
  Scan scan = scan_of(dry_cut, 0.25, {.amplitude = 0, .noise = 0});
  std::erase_if(scan.points, [](const ErrorPoint& point) { return point.z > 30 && point.z < 55; });
  const ErrorCurve curve = filter_scan(scan.points, {}, 12);
  EXPECT_NEAR(curve.at(42.5), (dry_cut(30) + dry_cut(55)) / 2, 0.0001);
  EXPECT_NEAR(curve.at(-100), dry_cut(0), 0.0002);
  EXPECT_EQ(curve.at(70), curve.at(1000));
}

TEST(ErrorCurve, TakesFewPointsAsTheyAreAndRepeatsByTheirMedian) {
  EXPECT_EQ(filter_scan({{5, 0.01}}, {}, 12).at(40), 0.01);
  EXPECT_DOUBLE_EQ(filter_scan({{10, 0.02}, {0, 0}, {0, 0}, {0, 0.5}}, {}, 12).at(5), 0.01);
  EXPECT_LT(filter_miss(scan_of(dry_cut, 5, {.amplitude = 0, .noise = 0}), dry_cut), 0.0005);
}

TEST(ErrorCurve, HandlesTinyAndHugeExtents) {
  const auto level = [](double) { return 0.01; };
  for (const double extent : {0.001, 0.5, 3.0, 5000.0}) {
    const Scan scan = scan_of(level, extent / 50, {.amplitude = 0, .noise = 0.0001}, 0, extent);
    EXPECT_NEAR(filter_scan(scan.points, {}, 12).at(extent / 2), 0.01, 0.0002) << extent;
  }
}

}  // namespace
}  // namespace trammel::turning

#include "measure/stations.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "measure/findings.h"
#include "support/run.h"

namespace trammel::measure {
namespace {

using test::contains;
using test::error_from;

const Feature lone_sphere{"S", Shape::Sphere, {10, 20, 30}, 25};
const Feature lone_corner{"K", Shape::Corner, {10, 20, 30}, 25, {-1, 1, 1}};

// From the stylus ball's surface to the feature's; a corner's material has no end.
double gap_to(const Feature& feature, const metrology::Placement& truth, const Vec3& stylus) {
  const Vec3 arm = metrology::place(metrology::inverse(truth), stylus) - feature.position;
  const Vec3 out{arm.x * feature.outward.x, arm.y * feature.outward.y, arm.z};
  return (feature.shape == Shape::Sphere ? norm(arm) - feature.size / 2 : norm(highest(out, {}))) - 3;
}

std::vector<cycles::Hits> touched(const cycles::Station& station, const Feature& feature,
                                  const metrology::Placement& truth) {
  std::vector<cycles::Hits> hits;
  for (const cycles::Touch& touch : station.touches) {
    Vec3 at = cycles::search_start(touch);
    for (int step = 0; step < 40; ++step) {
      at += normalized(touch.direction) * gap_to(feature, truth, at);
    }
    EXPECT_LT(dot(at - cycles::search_end(touch), touch.direction), 0) << "the search reaches it";
    hits.push_back({{at, at, at}});
  }
  return hits;
}

TEST(Stations, ClearAndFindAFeatureThatIsOffByUpToTheMargin) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int round = 0; round < 60; ++round) {
    const Feature& feature = round % 2 == 0 ? lone_sphere : lone_corner;
    const Purpose purpose = round % 3 == 0 ? Purpose::Locate : Purpose::Measure;
    measure::Setup setup{metrology::placement_from({100, 100, -100}, {0, 0, 3 * any(random)})};
    setup.margin = purpose == Purpose::Locate ? 5 : 2;
    setup.sphere_points = round % 4 == 0 ? 9 : 5;
    metrology::Placement truth = setup.placement;
    truth.origin += normalized({any(random), any(random), any(random)}) * (0.95 * setup.margin);

    cycles::Plan plan = plan_for({feature}, {feature}, setup, {}, purpose);
    const Finding finding = finding_from(feature, setup, touched(plan.stations[0], feature, truth));
    EXPECT_LT(norm(finding.machine - metrology::place(truth, feature.position)), 1e-6);
    EXPECT_NEAR(finding.stylus.value_or(6), 6, 1e-6);

    for (cycles::Touch& touch : plan.stations[0].touches) {
      touch.overtravel = -touch.standoff;
    }
    const std::vector<Vec3> path = cycles::path_of(plan.stations[0], plan);
    for (std::size_t i = 0; i < 20 * (path.size() - 1); ++i) {
      ASSERT_GT(gap_to(feature, truth,
                       path[i / 20] + (path[i / 20 + 1] - path[i / 20]) * (static_cast<double>(i % 20) / 20)),
                0);
    }
  }
}

TEST(Stations, AreRefusedWhereTheStylusCannotGo) {
  const auto refusal = [](const Artifact& artifact, double tilt, std::optional<double> clearance = {}) {
    return error_from([&] {
      plan_for(artifact, artifact,
               {.placement = metrology::placement_from({}, {tilt, 0, 0}), .clearance = clearance}, {});
    });
  };
  EXPECT_EQ(refusal({lone_sphere}, 1.0), "");
  EXPECT_TRUE(contains(refusal({lone_sphere}, 1.1), "tilted"));
  EXPECT_TRUE(contains(refusal({lone_corner}, -0.2), "overhangs"));
  EXPECT_TRUE(contains(refusal({lone_sphere}, 0, 40), "clearance height"));
  EXPECT_TRUE(contains(refusal({lone_sphere, {"T", Shape::Sphere, {35, 20, 90}, 25}}, 0), "would hit \"T\""));
}

TEST(Suspects, AreTheFindingsThatStandOut) {
  std::vector<Finding> findings(8, {{}, {}, 0.001, 6.0});
  findings[1].stylus = 6.001;
  EXPECT_TRUE(suspects(findings).empty());
  findings[2].scatter = 0.02;
  findings[5].stylus = 6.03;
  EXPECT_EQ(suspects(findings), (std::vector<std::size_t>{2, 5}));
}

}  // namespace
}  // namespace trammel::measure

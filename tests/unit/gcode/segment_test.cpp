#include "gcode/segment.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace trammel::gcode {
namespace {

using std::numbers::pi;

TEST(Segment, AtAndNearTheFullCircle) {
  const Pose start{{5, 0, 0}};
  EXPECT_DOUBLE_EQ(make_arc(start, start, Plane::xy, {}, -1).arc.sweep, -2 * pi);
  EXPECT_NEAR(make_arc(start, {{5, 1e-4, 0}}, Plane::xy, {}, 1).arc.sweep, 2e-5, 1e-12);
  EXPECT_NEAR(make_arc(start, {{5, 1e-4, 0}}, Plane::xy, {}, -1).arc.sweep, 2e-5 - 2 * pi, 1e-12);
  EXPECT_EQ(turns(make_arc(start, start, Plane::xy, {}, 3).arc), 3);
}

TEST(Segment, HelixInTheZxPlane) {
  const Segment helix = make_arc({{0, 0, 2}}, {{2, 3, 0}}, Plane::zx, {}, 1);
  EXPECT_NEAR(length(helix), std::hypot(pi, 3), 1e-12);
  EXPECT_LT(norm(point_at(helix, 0.5) - Vec3{std::sqrt(2), 1.5, std::sqrt(2)}), 1e-12);
  EXPECT_LT(norm(tangent_at(helix, 0) - normalized({pi, 3, 0})), 1e-12);
}

TEST(Segment, NoSampleOfAHelixIsNearerThanTheNearestPoint) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int round = 0; round < 200; ++round) {
    const double angle = 3 * any(random);
    const Segment helix =
        make_arc({{9, 0, 0}}, {{9 * std::cos(angle), 9 * std::sin(angle), 20 * any(random)}}, Plane::xy, {},
                 round % 2 == 0 ? -2 : 1);
    const Vec3 point = point_at(helix, std::abs(any(random))) + Vec3{any(random), any(random), any(random)};
    const double distance = distance_to(helix, point);
    for (int sample = 0; sample <= 500; ++sample) {
      ASSERT_LE(distance, norm(point_at(helix, sample / 500.0) - point) + 1e-6);
    }
  }
}

}  // namespace
}  // namespace trammel::gcode

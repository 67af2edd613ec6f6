// A dual rotary table: a rotary about Y carries one about X. The module's x-offset has no effect.
#include <numbers>

#include "linearize/mechanism.h"

namespace trammel::linearize {
namespace {

Vec3 outer_centre(const Geometry& geometry, const Stance& stance) {
  return geometry.rot_point + Vec3{0, 0, stance.tool_length};
}

Vec3 inner_centre(const Geometry& geometry, const Stance& stance) {
  return outer_centre(geometry, stance) + Vec3{0, 0, geometry.offset.z};
}

}  // namespace

const Mechanism xyzab_tdr{
    .name = "xyzab-tdr",
    .module = "xyzab_tdr_kins",
    .tilt_axis = 4,
    .spin_axis = 3,
    .pole = std::numbers::pi / 2,
    .tilts_head = false,
    .joints =
        [](const Geometry& geometry, const Stance& stance, const Vec3& tip) {
          return about<1>(outer_centre(geometry, stance), -stance.tilt,
                          about<0>(inner_centre(geometry, stance), -stance.spin, tip));
        },
    .tip =
        [](const Geometry& geometry, const Stance& stance, const Vec3& joints) {
          return about<0>(inner_centre(geometry, stance), stance.spin,
                          about<1>(outer_centre(geometry, stance), stance.tilt, joints));
        },
    .tool_axis =
        [](const Stance& stance) {
          return about<0>({}, stance.spin, {stance.tilt.sin, 0, stance.tilt.cos});
        },
    .angles =
        [](const Vec3& axis) {
          return Angles{std::atan2(axis.x, std::hypot(axis.y, axis.z)), std::atan2(-axis.y, axis.z)};
        },
};

}  // namespace trammel::linearize

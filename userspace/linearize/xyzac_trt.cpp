// A trunnion about X carries a rotary table about Z.
#include "linearize/mechanism.h"

namespace trammel::linearize {
namespace {

Vec3 a_trunnion(const Geometry& geometry, const Stance& stance) {
  return geometry.rot_point + geometry.offset + Vec3{0, 0, stance.tool_length};
}

}  // namespace

const Mechanism xyzac_trt{
    .name = "xyzac-trt",
    .module = "xyzac-trt-kins",
    .tilt_axis = 3,
    .spin_axis = 5,
    .pole = 0,
    .tilts_head = false,
    .joints =
        [](const Geometry& geometry, const Stance& stance, const Vec3& tip) {
          return about<0>(a_trunnion(geometry, stance), stance.tilt,
                          about<2>(geometry.rot_point, stance.spin, tip));
        },
    .tip =
        [](const Geometry& geometry, const Stance& stance, const Vec3& joints) {
          return about<2>(geometry.rot_point, -stance.spin,
                          about<0>(a_trunnion(geometry, stance), -stance.tilt, joints));
        },
    .tool_axis =
        [](const Stance& stance) {
          return about<2>({}, -stance.spin, {0, stance.tilt.sin, stance.tilt.cos});
        },
    .angles =
        [](const Vec3& axis) {
          return Angles{std::atan2(std::hypot(axis.x, axis.y), axis.z), std::atan2(axis.x, axis.y)};
        },
};

}  // namespace trammel::linearize

// A trunnion about Y carries a rotary table about Z.
#include "linearize/mechanism.h"

namespace trammel::linearize {
namespace {

Vec3 b_trunnion(const Geometry& geometry, const Stance& stance) {
  return geometry.rot_point + geometry.offset + Vec3{0, 0, stance.tool_length};
}

}  // namespace

const Mechanism xyzbc_trt{
    .name = "xyzbc-trt",
    .module = "xyzbc-trt-kins",
    .tilt_axis = 4,
    .spin_axis = 5,
    .pole = 0,
    .tilts_head = false,
    .joints =
        [](const Geometry& geometry, const Stance& stance, const Vec3& tip) {
          return about<1>(b_trunnion(geometry, stance), stance.tilt,
                          about<2>(geometry.rot_point, stance.spin, tip));
        },
    .tip =
        [](const Geometry& geometry, const Stance& stance, const Vec3& joints) {
          return about<2>(geometry.rot_point, -stance.spin,
                          about<1>(b_trunnion(geometry, stance), -stance.tilt, joints));
        },
    .tool_axis =
        [](const Stance& stance) {
          return about<2>({}, -stance.spin, {-stance.tilt.sin, 0, stance.tilt.cos});
        },
    .angles =
        [](const Vec3& axis) {
          return Angles{std::atan2(std::hypot(axis.x, axis.y), axis.z), std::atan2(axis.y, -axis.x)};
        },
};

}  // namespace trammel::linearize

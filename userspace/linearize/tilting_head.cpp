// The bridge mill of 5axiskins: a head turns about Z and tilts, and W runs along the tool.
#include "linearize/mechanism.h"

namespace trammel::linearize {
namespace {

Vec3 head_axis(const Stance& stance) {
  return about<2>({}, stance.spin, {-stance.tilt.sin, 0, stance.tilt.cos});
}

/// From the tip to the joints' point, which is where the tip would be with the head upright and W at zero.
Vec3 head_swing(const Geometry& geometry, const Stance& stance) {
  const double length = geometry.pivot_length + stance.tool_length;
  return head_axis(stance) * (length + stance.quill) - Vec3{0, 0, length};
}

}  // namespace

const Mechanism tilting_head{
    .name = "5axiskins",
    .module = "5axiskins",
    .tilt_axis = 4,
    .spin_axis = 5,
    .pole = 0,
    .tilts_head = true,
    .joints = [](const Geometry& geometry, const Stance& stance,
                 const Vec3& tip) { return tip + head_swing(geometry, stance); },
    .tip = [](const Geometry& geometry, const Stance& stance,
              const Vec3& joints) { return joints - head_swing(geometry, stance); },
    .tool_axis = head_axis,
    .angles =
        [](const Vec3& axis) {
          return Angles{std::atan2(std::hypot(axis.x, axis.y), axis.z), std::atan2(-axis.y, -axis.x)};
        },
};

}  // namespace trammel::linearize

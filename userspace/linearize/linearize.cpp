#include "linearize/linearize.h"

#include <algorithm>

#include "io/text.h"
#include "linearize/apt.h"
#include "linearize/converter.h"

namespace trammel::linearize {

BlockResult Result::worst(double BlockResult::*error) const {
  return blocks.empty() ? BlockResult{} : *std::ranges::max_element(blocks, {}, error);
}

Result linearize(std::string bytes, const std::string& name, const Settings& settings) {
  const gcode::AxisMask missing =
      (gcode::xyz_axes | settings.kinematics.rotaries()) & ~settings.machine.axes & gcode::all_axes;
  for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
    if (gcode::has_axis(missing, axis)) {
      io::fail_at({settings.machine.ini.string()}, "this machine has no {} axis, which {} needs",
                  gcode::axis_letters[axis], settings.kinematics.mechanism->name);
    }
  }
  if (looks_like_apt(bytes, name)) {
    return linearize_apt(io::decode_text(bytes, name), name, settings);
  }
  return linearize_gcode(std::move(bytes), name, settings);
}

}  // namespace trammel::linearize

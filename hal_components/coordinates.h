#pragma once

#include <cctype>
#include <string>
#include <string_view>
#include <vector>

#include "hal_components/hal_module.h"

namespace trammel::hal {

// The X, Y and Z joints of a coordinates= argument, which gives each joint's axis letter as it does
// for trivkins. Each is made as Joint(hal, "joint.N.", axis).
template <class Joint>
std::vector<Joint> linear_joints(Instance& hal, const Argument& coordinates) {
  const std::string letters = hal.argument(coordinates, "XYZ");
  std::vector<Joint> joints;
  for (std::size_t joint = 0; joint < letters.size(); ++joint) {
    const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letters[joint])));
    const std::size_t axis = std::string_view("XYZABCUVW-").find(letter);
    if (axis == std::string_view::npos) {
      hal.fail("coordinates=" + letters + " has a letter that is not one of XYZABCUVW or -");
    } else if (axis < 3) {
      joints.emplace_back(hal, "joint." + std::to_string(joint) + ".", axis);
    }
  }
  if (joints.empty()) {
    hal.fail("coordinates=" + letters + " has no X, Y or Z");
  }
  return joints;
}

}  // namespace trammel::hal

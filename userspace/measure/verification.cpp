#include "measure/verification.h"

#include <fmt/core.h>

#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/plant.h"

namespace trammel::measure {

std::vector<Vec3> grid_within(const std::vector<identify::Reading>& readings) {
  Vec3 low = readings.front().position;
  Vec3 high = low;
  for (const identify::Reading& reading : readings) {
    low = lowest(low, reading.position);
    high = highest(high, reading.position);
  }
  // Each row runs back the way that the one before came.
  const auto along = [&](std::size_t axis, int step, int count) {
    const int place = (step / count) % 2 == 0 ? step % count : count - 1 - step % count;
    return low[axis] + (high[axis] - low[axis]) * (0.03 + 0.94 * place / (count - 1));
  };
  std::vector<Vec3> grid(36);
  for (int i = 0; Vec3 & point : grid) {
    point = {along(0, i / 9, 4), along(1, i / 3, 3), along(2, i, 3)};
    ++i;
  }
  return grid;
}

Verification verify(machine::Controller& controller, const std::vector<Vec3>& targets) {
  machine::plant::place({});
  const machine::HalClient hal;
  Verification result{targets, {}, {}};
  for (const Vec3& target : targets) {
    controller.mdi(fmt::format("G21 G90 G53 G0 X{:.6f} Y{:.6f} Z{:.6f}", target.x, target.y, target.z));
    controller.wait_until([&](const machine::Status&) { return hal.get_bit("volcomp.0.settled"); },
                          "the compensation to settle");
    result.before.push_back(target + machine::plant::error_at(target));
    result.after.push_back(machine::plant::true_tip());
  }
  return result;
}

}  // namespace trammel::measure

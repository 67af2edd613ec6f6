#include "measure/virtual_artifact.h"

#include <algorithm>

namespace trammel::measure {

std::vector<machine::plant::Body> bodies_of(const Artifact& artifact, const metrology::Placement& placement) {
  namespace plant = machine::plant;
  constexpr double shortest_stem = 30;
  constexpr double base_thickness = 15;
  Vec3 low = artifact.front().position;
  Vec3 high = low;
  for (const Feature& feature : artifact) {
    const Vec3 reach{feature.size, feature.size, std::max(feature.size, shortest_stem)};
    low = lowest(low, feature.position - reach);
    high = highest(high, feature.position + reach);
  }
  std::vector<plant::Body> bodies{plant::box(low - Vec3{0, 0, base_thickness}, {high.x, high.y, low.z})};
  for (const Feature& feature : artifact) {
    bodies.push_back(
        feature.shape == Shape::Sphere
            ? plant::sphere(feature.position, feature.size, feature.size / 3, feature.position.z - low.z)
            : plant::box(feature.position - feature.outward * feature.size, feature.position));
  }
  for (plant::Body& body : bodies) {
    body = plant::moved(body, {placement.x_axis, placement.y_axis, placement.z_axis}, placement.origin);
  }
  return bodies;
}

std::vector<machine::IniSetting> quick_mill() {
  std::vector<machine::IniSetting> settings{{"TASK", "CYCLE_TIME", "0.001"},
                                            {"TRAJ", "MAX_LINEAR_VELOCITY", "2000"}};
  for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z", "JOINT_0", "JOINT_1", "JOINT_2"}) {
    settings.push_back({section, "MAX_VELOCITY", "1000"});
    settings.push_back({section, "MAX_ACCELERATION", "200000"});
  }
  return settings;
}

}  // namespace trammel::measure

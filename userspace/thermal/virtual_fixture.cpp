#include "thermal/virtual_fixture.h"

#include <cmath>

namespace trammel::thermal {
namespace {

namespace plant = machine::plant;

constexpr double leg_thickness = 12;  // mm

Vec3 signs_of(const Vec3& size) {
  const auto sign = [](double value) { return value == 0 ? 0 : std::copysign(1.0, value); };
  return {sign(size.x), sign(size.y), sign(size.z)};
}

plant::Body box_of(const Corner& body, double ball_radius) {
  const Vec3 corner = body.corner + signs_of(body.size) * ball_radius;
  return plant::box(corner, corner + body.size);
}

// The second leg turns away from the first by the square's error.
void add_legs(std::vector<plant::Body>& bodies, const Square& square, double ball_radius) {
  std::array<Vec3, 2> along{};
  for (std::size_t leg = 0; leg < 2; ++leg) {
    along[leg][square.axes()[leg]] = signs_of(square.legs)[square.axes()[leg]];
  }
  const Vec3 normal = cross(along[0], along[1]);
  const double into = square.inside ? -1 : 1;
  for (std::size_t leg = 0; leg < 2; ++leg) {
    // Each starts short of the corner, so that its end does not show in the other's face.
    const Vec3 start = along[leg] - normal * (leg_thickness / 2);
    const Vec3 end = along[leg] * (dot(square.legs, along[leg]) + 2 * ball_radius) +
                     normal * (leg_thickness / 2) + along[1 - leg] * into * leg_thickness;
    const auto turned = [&](const Vec3& axis) { return rotated(axis, normal, leg == 0 ? 0 : square.error); };
    bodies.push_back(plant::moved(plant::box(start, end),
                                  {turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1})},
                                  square.corner + (along[0] + along[1]) * into * ball_radius));
  }
}

}  // namespace

std::vector<plant::Body> bodies_of(const Fixture& fixture, double ball_radius) {
  std::vector<Corner> corners = fixture.posts;
  if (fixture.block) {
    corners.push_back(*fixture.block);
  }
  if (const std::optional<Columns>& columns = fixture.columns) {
    corners.insert(corners.end(), {columns->a, columns->b});
    if (const std::optional<Corner>& base = columns->base) {
      corners.push_back(*base);
    }
  }
  std::vector<plant::Body> bodies;
  bodies.reserve(corners.size() + 2 * fixture.squares.size());
  for (const Corner& corner : corners) {
    bodies.push_back(box_of(corner, ball_radius));
  }
  for (const Square& square : fixture.squares) {
    add_legs(bodies, square, ball_radius);
  }
  return bodies;
}

machine::SimulationOptions quick_mill() {
  machine::SimulationOptions options;
  options.config = machine::sim_config("mill");
  options.ini = {{"EMCMOT", "SERVO_PERIOD", "250000"},
                 {"TASK", "CYCLE_TIME", "0.001"},
                 {"TRAJ", "MAX_LINEAR_VELOCITY", "4000"}};
  for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z", "JOINT_0", "JOINT_1", "JOINT_2"}) {
    options.ini.push_back({section, "MAX_VELOCITY", "2000"});
    options.ini.push_back({section, "MAX_ACCELERATION", "100000"});
  }
  return options;
}

}  // namespace trammel::thermal

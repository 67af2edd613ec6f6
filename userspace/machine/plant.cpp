#include "machine/plant.h"

#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <thread>
#include <utility>

#include "io/error.h"
#include "machine/hal_client.h"

namespace trammel::machine::plant {
namespace {

using Settings = std::vector<std::pair<std::string, double>>;

void add_vector(Settings& settings, const std::string& name, const Vec3& value) {
  settings.insert(settings.end(), {{name + "-x", value.x}, {name + "-y", value.y}, {name + "-z", value.z}});
}

std::string shape_pin(int slot) { return pin(fmt::format("body.{}.shape", slot)); }

// The shape goes last, so that a running plant never sees half a body.
Settings body_settings(const std::vector<Body>& bodies, int first) {
  if (std::ssize(bodies) + first > max_bodies) {
    io::fail("simplant holds at most {} bodies", max_bodies);
  }
  Settings settings;
  int slot = first;
  for (const Body& body : bodies) {
    const std::string prefix = pin(fmt::format("body.{}.", slot));
    add_vector(settings, prefix + "centre", body.centre);
    add_vector(settings, prefix + "size", body.size);
    add_vector(settings, prefix + "rotation", body.rotation);
    settings.emplace_back(shape_pin(slot++), static_cast<int>(body.shape));
  }
  return settings;
}

// Two cycles, as the first may have begun before the change.
void await_servo_thread(const HalClient& hal) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  const double first = hal.get(pin("cycles"));
  while (std::abs(hal.get(pin("cycles")) - first) < 2) {
    if (std::chrono::steady_clock::now() > deadline) {
      io::fail("simplant is loaded, but its function does not run");
    }
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
}

void set_pins(const HalClient& hal, const Settings& settings) {
  for (const auto& [name, value] : settings) {
    hal.set(name, value);
  }
  await_servo_thread(hal);
}

}  // namespace

Body sphere(Vec3 centre, double diameter, double stem_diameter, double stem_length) {
  return {Shape::sphere, centre, {diameter, stem_diameter, stem_length}, {}};
}

Body box(Vec3 corner, Vec3 opposite_corner) {
  return {Shape::box,
          (corner + opposite_corner) / 2,
          highest(corner, opposite_corner) - lowest(corner, opposite_corner),
          {}};
}

Body cylinder(Vec3 centre, double diameter, double height) {
  return {Shape::cylinder, centre, {diameter, 0, height}, {}};
}

Body ring(Vec3 centre, double bore, double outside_diameter, double height) {
  return {Shape::ring, centre, {outside_diameter, bore, height}, {}};
}

Body tool_setter(Vec3 top, double diameter, double height) {
  return {Shape::tool_setter, top - Vec3{0, 0, height / 2}, {diameter, 0, height}, {}};
}

Body moved(const Body& body, const std::array<Vec3, 3>& turn, Vec3 shift) {
  const auto turned = [&turn](const Vec3& v) { return turn[0] * v.x + turn[1] * v.y + turn[2] * v.z; };
  const auto own_axis = [&](Vec3 axis) {
    axis = rotated(axis, {1, 0, 0}, body.rotation.x);
    axis = rotated(axis, {0, 1, 0}, body.rotation.y);
    return turned(rotated(axis, {0, 0, 1}, body.rotation.z));
  };
  const Vec3 x = own_axis({1, 0, 0});
  const double about_z = std::atan2(x.y, x.x);  // any angle will do where x is upright
  const double about_y = std::atan2(-x.z, std::hypot(x.x, x.y));
  const Vec3 y = rotated(rotated(own_axis({0, 1, 0}), {0, 0, 1}, -about_z), {0, 1, 0}, -about_y);
  return {body.shape, turned(body.centre) + shift, body.size, {std::atan2(y.z, y.y), about_y, about_z}};
}

std::string pin(const std::string& name) { return "simplant.0." + name; }

std::vector<std::string> hal_commands(const std::vector<Body>& bodies, int first) {
  std::vector<std::string> commands;
  for (const auto& [name, value] : body_settings(bodies, first)) {
    commands.push_back(fmt::format("setp {} {}", name, value));
  }
  return commands;
}

std::string hal_command(Preset preset) {
  return fmt::format("setp {} {}", pin("preset"), static_cast<int>(preset));
}

void place(const std::vector<Body>& bodies) {
  const Settings settings = body_settings(bodies, 0);
  const HalClient hal;
  for (int slot = 0; slot < max_bodies; ++slot) {
    hal.set(shape_pin(slot), 0);
  }
  set_pins(hal, settings);
}

void set(const std::string& name, double value) { set_pins(HalClient(), {{pin(name), value}}); }

void set_preset(Preset preset) { set("preset", static_cast<int>(preset)); }

Vec3 true_tip() {
  const HalClient hal;
  await_servo_thread(hal);
  return hal.get_xyz(pin("tip"));
}

Vec3 error_at(Vec3 position) {
  Settings settings;
  add_vector(settings, pin("query"), position);
  const HalClient hal;
  set_pins(hal, settings);
  return hal.get_xyz(pin("query-error"));
}

bool crashed() { return HalClient().get_bit(pin("crashed")); }

}  // namespace trammel::machine::plant

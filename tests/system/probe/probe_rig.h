#pragma once

#include <fmt/core.h>

#include <numbers>
#include <string>

#include "probe/model.h"
#include "support/files.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {

inline constexpr probe::Gauge test_bore{probe::Gauge::Kind::ring, 30, 6};
inline constexpr Vec3 bore_centre{150, 60, -40};
inline constexpr Vec3 ball_centre{60, 60, -50};

// A quick mill with simplant's kinematic probe, a 30 mm bore and a 25 mm sphere.
inline machine::SimulationOptions lobing_mill(double noise = 0) {
  namespace plant = machine::plant;
  machine::SimulationOptions options =
      quick_perfect_mill({plant::sphere(ball_centre, 25, 8, 50), plant::ring(bore_centre, 30, 60, 15)});
  options.hal.push_back(fmt::format("setp {} 1", plant::pin("kinematic-probe")));
  options.hal.push_back(fmt::format("setp {} {}", plant::pin("noise"), noise));
  return options;
}

inline Vec3 level_direction(double degrees) {
  return rt::direction_at(std::numbers::pi / 2, degrees * std::numbers::pi / 180);
}

struct ProbeRig : Rig {
  explicit ProbeRig(const machine::SimulationOptions& options = lobing_mill()) : Rig(options) {
    // At this acceleration a blended rapid ends some microns off, which would turn a short search by degrees.
    controller.mdi("G61 M61 Q99");
  }

  // The sample is a map of the probe that lobing_mill() has.
  static void load_sample_map() { trammel_output({"load", sample_path("probe.toml")}); }

  // What LinuxCNC latched.
  Vec3 g38(const char* code, const Vec3& to, double feed) {
    controller.mdi(fmt::format("{} X{:.6f} Y{:.6f} Z{:.6f} F{}", code, to.x, to.y, to.z, feed));
    return controller.status().probed_position;
  }

  // The radius at which the ball's centre is said to meet the bore; truly it is 12 mm. The probe must be in
  // it.
  double bore_radius(double azimuth, double feed = 30) {
    const Vec3 direction = level_direction(azimuth);
    move_to(bore_centre + direction * 11.9);
    wait_cycles(4);  // for the delay of a release
    return dot(g38("G38.2", bore_centre + direction * 12.1, feed) - bore_centre, direction);
  }

  void enter_bore() {
    move_to({bore_centre.x, bore_centre.y, -1});
    move_to(bore_centre);
  }

  void wait_cycles(int count) {
    const double end = hal.get("simplant.0.cycles") + count;
    controller.wait_until([&](const machine::Status&) { return hal.get("simplant.0.cycles") >= end; },
                          "cycles");
  }

  [[nodiscard]] Vec3 correction() const { return hal.get_xyz("lobecomp.0.correction"); }
};

}  // namespace trammel::test

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "realtime/lobe_map.h"
#include "realtime/probe_table.h"
#include "realtime/vec3.h"

// A probe's calibration, as probe.toml holds it. Lengths are mm and feeds mm/min.
namespace trammel::probe {

struct EdgeModel {
  rt::LobeMap map{};
  double feed = 0;                // at which the map holds; 0 if that is not known
  std::optional<double> delay{};  // s; known only from touches at two feeds
  double servo_period = 0.001;    // s; half of it was taken from the lag to give `delay`
  Vec3 eccentricity{};            // known only from touches at two spindle angles
};

// What the probe is calibrated on.
struct Gauge {
  enum class Kind { sphere, ring };
  Kind kind = Kind::sphere;
  double diameter = 0;
  double ball = 0;  // the stylus ball's diameter

  // From the gauge's centre to the ball's, at first contact.
  [[nodiscard]] double contact_radius() const { return (diameter + (kind == Kind::ring ? -ball : ball)) / 2; }
};

// The rod that carries a sphere.
struct Stem {
  Vec3 direction{0, 0, -1};  // from the sphere's centre; any length
  double diameter = 0;       // 0 is half the sphere's
};

struct Model {
  Gauge gauge{};
  std::optional<Vec3> centre{};  // of the gauge in machine coordinates, if it was probed here
  Stem stem{};
  std::optional<int> tool{};
  EdgeModel trip{};
  std::optional<EdgeModel> release{};
};

// Past first contact, for a unit direction of travel. With no feed given, it is that of a very slow
// touch if the delay is known, and else that at the map's own feed.
[[nodiscard]] double pretravel(const EdgeModel& edge, const Vec3& direction, std::optional<double> feed = {});

[[nodiscard]] rt::ProbeTable servo_table(const Model& model);

[[nodiscard]] std::string format_model(const Model& model);
// Throws io::Error, naming the line.
[[nodiscard]] Model parse_model(std::string_view text, const std::string& name);

}  // namespace trammel::probe

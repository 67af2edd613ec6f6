#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::probe {

inline constexpr std::size_t max_touches = 20'000;

struct Touch {
  Vec3 position{};   // of the stylus ball's centre at the trip, uncorrected
  Vec3 direction{};  // of travel; unit
  double feed = 0;   // mm/min; 0 if not known
  double angle = 0;  // of the spindle; radians, anticlockwise seen from above
  int line = 0;      // in its file
};

// In the order in which they were made.
struct Touches {
  std::string name;  // of their file
  std::vector<Touch> all{};
};

// Columns x,y,z,dx,dy,dz and, if known, feed and angle (degrees). Throws io::Error.
[[nodiscard]] Touches parse_touches(std::string_view bytes, const std::string& name, io::Units units);
[[nodiscard]] std::string format_touches(const std::vector<Touch>& touches, io::Units units);

// "tilt 72°, azimuth 130°", for messages.
[[nodiscard]] std::string direction_words(const Vec3& direction);
// From 0 to 2π.
[[nodiscard]] double azimuth_of(const Vec3& direction);

}  // namespace trammel::probe

#include "probe/touches.h"

#include <cmath>
#include <numbers>

#include "io/csv.h"
#include "io/number.h"
#include "realtime/lobe_map.h"

namespace trammel::probe {

Touches parse_touches(std::string_view bytes, const std::string& name, io::Units units) {
  constexpr double fastest_feed = 1e5;
  const io::Csv csv = io::Csv::parse(bytes, name, {"x", "y", "z", "dx", "dy", "dz"}, units);
  if (csv.size() > max_touches) {
    io::fail_at({name}, "there are {} touches, and the limit is {}", csv.size(), max_touches);
  }
  Touches touches{name};
  const bool has_feed = csv.rows().front().has("feed");
  for (const io::CsvRow& row : csv) {
    Touch touch{row.point(), row.direction()};
    touch.line = row.line();
    if (row.has("feed") != has_feed) {
      io::fail_at(row.where(), "give a feed for every touch, or for none");
    }
    if (has_feed) {
      touch.feed = row.length("feed");
      if (touch.feed <= 0 || touch.feed > fastest_feed) {
        io::fail_at(row.where(), "the feed is {:g} mm/min; it must be above 0 and at most {:g}", touch.feed,
                    fastest_feed);
      }
    }
    if (csv.has("angle")) {
      touch.angle = row.number("angle") * io::radians_per_degree;
    }
    touches.all.push_back(touch);
  }
  return touches;
}

std::string format_touches(const std::vector<Touch>& touches, io::Units units) {
  const double mm = io::mm_per(units);
  std::string text =
      fmt::format("x{0},y{0},z{0},dx,dy,dz,feed{0},angle\n", units == io::Units::Inch ? " (inch)" : "");
  for (const Touch& touch : touches) {
    for (const Vec3& vector : {touch.position / mm, touch.direction}) {
      text += io::fixed(vector.x, 8) + "," + io::fixed(vector.y, 8) + "," + io::fixed(vector.z, 8) + ",";
    }
    text +=
        io::trimmed(touch.feed / mm, 4) + "," + io::trimmed(touch.angle / io::radians_per_degree, 3) + "\n";
  }
  return text;
}

double azimuth_of(const Vec3& direction) {
  const double angle = std::atan2(direction.y, direction.x);
  return angle < 0 ? angle + 2 * std::numbers::pi : angle + 0.0;
}

std::string direction_words(const Vec3& direction) {
  return fmt::format("tilt {:.0f}°, azimuth {}°", rt::tilt_of(direction) / io::radians_per_degree,
                     std::lround(azimuth_of(direction) / io::radians_per_degree) % 360);
}

}  // namespace trammel::probe

#include "cycles/plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/csv.h"
#include "io/error.h"
#include "io/hash.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::cycles {
namespace {

constexpr double least_feed = 0.1;
constexpr double greatest_feed = 100'000;
constexpr double least_stroke = 0.02;  // the cycle takes a trip within 0.01 mm of a start for a false one

void require_between(const std::string& what, double value, double low, double high, const char* unit) {
  if (!(value >= low && value <= high)) {
    io::fail("{} is {:g}{}, and must be from {:g} to {:g}", what, value, unit, low, high);
  }
}

void validate_station(const Station& station, const Plan& plan) {
  const std::string name = io::excerpt(station.name);
  if (station.touches.empty()) {
    io::fail("station {} has no touches", name);
  }
  for (const Touch& touch : station.touches) {
    if (!is_finite(touch.direction) || norm(touch.direction) == 0) {
      io::fail("a touch of station {} has no direction", name);
    }
    if (!plan.has_y && touch.direction.y != 0) {
      io::fail("a touch of station {} moves along Y, which the machine lacks", name);
    }
    require_between("the stand-off at " + name, touch.standoff, least_stroke, io::max_length, " mm");
    require_between("the overtravel at " + name, touch.overtravel, 0, io::max_length, " mm");
    require_between("the slow feed at " + name, touch.slow_feed.value_or(plan.settings.slow_feed), least_feed,
                    greatest_feed, " mm/min");
  }
  for (const Vec3& point : path_of(station, plan)) {
    if (!(norm(point) <= io::max_length)) {
      io::fail("station {} has a point that is not a number, or is more than {:g} mm away", name,
               io::max_length);
    }
  }
}

}  // namespace

Vec3 search_start(const Touch& touch) { return touch.contact - normalized(touch.direction) * touch.standoff; }

Vec3 search_end(const Touch& touch) { return touch.contact + normalized(touch.direction) * touch.overtravel; }

std::vector<Vec3> path_of(const Station& station, const Plan& plan) {
  std::vector<Vec3> path;
  for (const Touch& touch : station.touches) {
    path.insert(path.end(), touch.via.begin(), touch.via.end());
    path.insert(path.end(), {search_start(touch), search_end(touch), search_start(touch)});
  }
  path.insert(path.end(), station.exit.begin(), station.exit.end());
  const auto above = [&](Vec3 point) {
    double& height = point[static_cast<std::size_t>(plan.clearance_axis)];
    height = std::max(plan.clearance, height);
    return point;
  };
  if (!path.empty()) {
    path.insert(path.begin(), above(path.front()));
    path.push_back(above(path.back()));
  }
  return path;
}

void validate(const Settings& settings) {
  require_between("the traverse feed", settings.traverse_feed, least_feed, greatest_feed, " mm/min");
  require_between("the slow feed", settings.slow_feed, least_feed, greatest_feed, " mm/min");
  if (settings.fast_feed != 0) {
    require_between("the fast feed", settings.fast_feed, least_feed, greatest_feed, " mm/min");
  }
  require_between("the back-off", settings.back_off, least_stroke, 100, " mm");
  require_between("the agreement of fast and slow touches", settings.agreement, 0.001, 10, " mm");
  require_between("the number of repeats", settings.repeats, 1, 100, "");
  require_between("the number of retries", settings.retries, 0, 100, "");
}

void validate(const Plan& plan) {
  validate(plan.settings);
  require_between("the clearance height", plan.clearance, -io::max_length, io::max_length, " mm");
  require_between("the clearance axis", plan.clearance_axis, 0, 2, "");
  std::size_t touches = 0;
  for (const Station& station : plan.stations) {
    validate_station(station, plan);
    touches += station.touches.size();
  }
  if (touches == 0 || touches > max_touches) {
    io::fail("the cycle has {} touches, and must have from 1 to {}", touches, max_touches);
  }
}

std::string fingerprint(const Plan& plan) {
  std::string text = plan.frame == Frame::machine ? "machine" : "work";
  for (const Station& station : plan.stations) {
    text += '\n' + station.name;
    for (const Touch& touch : station.touches) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        text +=
            ' ' + io::fixed(touch.contact[axis], 3) + ' ' + io::fixed(normalized(touch.direction)[axis], 4);
      }
    }
  }
  return fmt::format("{:016x}", io::hash(text));
}

}  // namespace trammel::cycles

#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "realtime/vec3.h"

// What a probing cycle does. Lengths are mm and feeds mm/min, whatever units the machine or the
// calling program use.
namespace trammel::cycles {

enum class Frame {
  machine,  // G53: axis positions, free of work offsets and tool length
  work,     // program coordinates, under the offsets and tool length in force when the cycle runs
};

// The probe goes through `via` to `contact - standoff * direction`, searches as far as
// `contact + overtravel * direction`, and returns to where the search began.
struct Touch {
  Vec3 contact{};           // where the trip is expected: a position of the probe, not of the surface
  Vec3 direction{};         // of travel; any length
  std::vector<Vec3> via{};  // straight protected moves, from the start of the previous touch
  double standoff = 2.0;
  double overtravel = 2.0;
  std::optional<double> slow_feed{};  // instead of Settings::slow_feed
  bool may_miss = false;              // finding nothing is then a result, not a failure
};

// Touches made in one descent. The probe arrives at the clearance height above the first point of
// the first touch, and leaves through `exit` and then straight up. A resumed cycle repeats the
// station that was interrupted.
struct Station {
  std::string name;
  std::vector<Touch> touches{};
  std::vector<Vec3> exit{};
};

struct Settings {
  double traverse_feed = 3000.0;  // positioning; the probe must be able to stop within its overtravel
  double fast_feed = 300.0;       // 0 leaves the fast touch out: the slow one then does the search
  double slow_feed = 60.0;
  double back_off = 0.5;   // between the fast and the slow touch
  double agreement = 0.1;  // a slow touch further than this from the fast one was a false trip
  int repeats = 1;         // slow touches recorded at each place
  int retries = 3;         // after a false trip
};

struct Plan {
  std::string title;
  Frame frame = Frame::machine;
  // The coordinate of `clearance_axis` at and above which the probe may move anywhere.
  double clearance = 0.0;
  int clearance_axis = 2;  // Z; 0 (X, a radius) on a lathe
  bool has_y = true;       // false on a lathe
  Settings settings{};
  std::vector<Station> stations{};
};

inline constexpr std::size_t max_touches = 100'000;

[[nodiscard]] Vec3 search_start(const Touch& touch);
[[nodiscard]] Vec3 search_end(const Touch& touch);

// Every point that the probe is sent to, in order, from the clearance height back up to it.
[[nodiscard]] std::vector<Vec3> path_of(const Station& station, const Plan& plan);

// Throws io::Error, naming the station and the value, unless the plan can be run.
void validate(const Plan& plan);
void validate(const Settings& settings);

// Tells one plan's logs from another's. Feeds and retries may change without changing it.
[[nodiscard]] std::string fingerprint(const Plan& plan);

}  // namespace trammel::cycles

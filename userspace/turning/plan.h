#pragma once

// Decides where a gauge scans a turned part, and how it gets there. Lengths are mm in work coordinates.

#include <optional>
#include <string>
#include <vector>

#include "turning/gauge.h"
#include "turning/profile.h"

namespace trammel::turning {

enum class ScanMode { continuous, stops, probe };
inline const std::vector<std::string> scan_mode_names{"continuous", "stops", "probe"};

struct ScanSettings {
  Gauge gauge{};
  ScanMode mode = ScanMode::continuous;
  int tool = 0;                    // that the gauge is; 0 if it is in place already
  double allowance = 0;            // left on the surface for the finishing pass
  bool allowance_along_x = false;  // otherwise along the surface's normal
  double preload = 0.3;            // how far the plunger is pressed in, or a probe searches past the surface
  double feed = 300;               // mm/min
  double spacing = 2;              // between stops or touches
  double dwell = 0.5;              // seconds at a stop
};

struct KnownDiameter {
  double z = 0;
  double diameter = 0;
};

struct PlanOptions {
  ScanSettings settings{};
  double clearance = 0.25;  // between the gauge and all that it is not meant to touch
  std::optional<double> stock_diameter{};
  std::optional<Interval> z_range{};
  std::optional<KnownDiameter> zero{};
};

// A straight stretch of the surface as it is before the finishing pass.
struct Span {
  Point from;  // the scan runs towards the chuck
  Point to;
  Point normal;       // unit, out of the material
  double travel = 0;  // the height at which the ball's centre comes and goes
};

struct ScanPlan {
  ScanSettings settings;
  Side side;
  Modes modes;
  double front = 0;  // a Z at which the whole gauge is in front of the part
  Span reference{};  // one point, where the gauge is checked and, if `zeroed`, the diameter is known
  bool zeroed = false;
  std::vector<Span> spans{};
};

struct Unreached {
  int line = 0;
  Interval z;
  std::string reason;
};

struct Planned {
  ScanPlan plan;
  std::vector<Unreached> unreached;  // of the cylinders and cones
  std::vector<std::string> notes;
};

// Throws io::Error if nothing can be reached, or the known diameter cannot.
Planned plan_scan(const Profile& profile, const PlanOptions& options);

inline constexpr double min_spacing = 0.1;
inline constexpr double standoff = 1;  // of the ball from the surface, where rapids end

// The centre of the ball when it touches `surface`, moved out along the plunger by `lift`.
Point ball_at(const ScanPlan& plan, const Span& span, Point surface, double lift);
// The same, lifted to the span's travel height.
Point ball_above(const ScanPlan& plan, const Span& span, Point surface);
// Where a gauge stops or a probe touches, both ends included.
std::vector<Point> stops_on(const ScanPlan& plan, const Span& span);

// Throws io::Error if the plan has more than 10,000.
void require_few_stops(const ScanPlan& plan);

// How far the gauge is pressed in at each stop on the reference. The first is clear of the part.
std::vector<double> reference_depths(const ScanSettings& settings);

struct Waypoint {
  Point at;  // of the ball at rest
  bool rapid = true;
  bool dwells = false;
};
std::vector<Waypoint> gauge_path(const ScanPlan& plan);
// Of the feed moves and dwells.
double scan_seconds(const ScanPlan& plan);

}  // namespace trammel::turning

#pragma once

// From nominal points to a cycle, and from its log to deviations and a verdict.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "cycles/log.h"
#include "cycles/plan.h"
#include "inspection/points.h"

namespace trammel::inspection {

inline constexpr double room_above = 10;  // mm from the part to the ball, unless a clearance is given

struct Probing {
  double ball = 6;                    // the stylus ball's effective diameter
  bool zero_at_tip = false;           // the programmed point is the ball's lowest, and not its centre
  double search = 1;                  // how far a surface may lie from nominal, either way
  std::optional<double> clearance{};  // work Z; by default 10 mm between the ball and the highest point
  cycles::Settings settings{};
};

// In work coordinates. Points that follow each other closely on one surface share a descent.
cycles::Plan plan_for(const std::vector<Point>& points, const Probing& probing);

// Along the normal, so positive where material is left. Nothing where the probe found no surface.
using Deviations = std::vector<std::optional<double>>;

// One for each point of plan_for(). Throws io::Error unless the log is complete.
Deviations deviations_from(const cycles::Plan& plan, const cycles::Log& log);

struct Limits {
  double lower = 0;
  double upper = 0;
};

enum class Verdict { Unjudged, Pass, Fail, Missing };

struct Result {
  Nominal nominal;
  Deviations deviations;
  std::optional<Limits> limits{};

  [[nodiscard]] Verdict verdict(std::size_t point) const;
  [[nodiscard]] std::size_t count(Verdict wanted) const;
  // Fail if any point fails or is missing.
  [[nodiscard]] Verdict overall() const;
  [[nodiscard]] std::vector<double> found() const;
};

// "pass", "fail", "missing", or empty.
const char* verdict_name(Verdict verdict);

// name,x,y,z,nx,ny,nz,error,verdict,tolerance and the extra columns.
std::string format_result(const Result& result, io::Units units);

}  // namespace trammel::inspection

// From what each step removes to the feed that its tool's limits allow there.
#pragma once

#include <limits>
#include <map>
#include <string>
#include <vector>

#include "feed/limits.h"
#include "stock/machining.h"

namespace trammel::feed {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The limits of one tool, with all defaults settled.
struct ToolPlan {
  stock::KnownCutter cutter{};
  double typical_feed = 0;  // as programmed, where it cuts
  double typical_rpm = 0;   // 0 if the program sets none
  double min_feed = 0;
  double max_feed = 0;
  double removal_rate = unlimited;    // mm³/min, from the limits on rate and power
  double reference_rate = unlimited;  // mm³/min at `typical_rpm`; it goes with the spindle speed
  double chip_feed = unlimited;       // mm/min at `typical_rpm` that gives the thickest chip in a slot
  bool learned = false;               // the last two come from the program's typical cut
};

/// One for each stock::Step.
struct Load {
  float section = 0;  // mm² removed, smoothed along the path
  /// The feeds at which the volume, and the chip's thickness, reach their limits; infinite in air.
  float volume_feed = std::numeric_limits<float>::infinity();
  float chip_feed = std::numeric_limits<float>::infinity();

  [[nodiscard]] double allowed_feed() const { return volume_feed < chip_feed ? volume_feed : chip_feed; }
};

struct Loading {
  std::map<int, ToolPlan> tools;  // those with a simulated feed move
  std::vector<Load> loads;
};

/// `top_feed` is the machine's, and caps the default top feed. Throws io::Error if a limit lacks what it
/// needs.
Loading find_loads(const gcode::Program& program, const stock::Tools& tools,
                   const stock::Machining& machining, const LimitTable& limits, double top_feed);

/// The end of the steps from `begin` on that one tool cuts without a rapid or a move that was not simulated.
std::size_t stretch_end(const gcode::Program& program, const stock::Machining& machining, std::size_t begin);

}  // namespace trammel::feed

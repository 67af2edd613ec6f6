#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/csv.h"
#include "turning/passes.h"

namespace trammel::turning {

// The modes that a scan program shares with the finishing program.
struct Modes {
  bool inches = false;
  bool diameter = true;  // G7
  int work_system = 0;   // 1 is G54; 0 keeps the one in force
};

// The finished part, and what is known of the stock around it.
struct Profile {
  std::string name;
  Side side;
  Outline outline;
  double stock = 0;                    // a height that clears whatever the outline does not show
  std::optional<double> front_wall{};  // the height of stock in front of the outline, if there may be any
  Modes modes{};
  std::vector<std::string> notes{};
};

// Whether a program chooses both G7 or G8 and G20 or G21, so that its sizes mean the same wherever it runs.
bool states_its_modes(const gcode::Program& program);

// Both throw io::Error.
Profile profile_of(const gcode::Program& program, const PassChoice& choice);
// Columns z and diameter (or x), and corner_radius (or r) where a corner is rounded.
Profile profile_of(const io::Csv& points, bool inside);

}  // namespace trammel::turning

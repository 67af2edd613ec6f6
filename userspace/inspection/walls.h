#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gcode/program.h"
#include "inspection/inspection.h"
#include "stock/tools.h"

namespace trammel::inspection {

struct WallOptions {
  // Looking along the cut. By default what G41 or G42 shows, or else that of climb milling.
  gcode::Side material = gcode::Side::none;
  double spacing = 10;            // along a wall
  double top = 0;                 // work Z of the part's top
  int levels = 3;                 // heights, from as low as the ball can go to just under the top
  std::vector<double> heights{};  // work Z; instead of `levels`
  int first_line = 1;             // of the blocks whose walls are wanted
  std::optional<int> last_line{};
};

struct Walls {
  Nominal nominal;       // its extra column is the program's line
  double clearance = 0;  // work Z: the ball is 10 mm above the top
  std::vector<std::string> warnings;
};

// Points on the upright walls that the program's last cutter leaves by level moves. It leaves out the moves
// into and out of a closed contour or of cutter compensation, what the cutter goes on to remove, and places
// where the stylus would meet another wall. Throws io::Error if none remain.
Walls find_walls(const gcode::Program& program, const stock::Tools& tools, const WallOptions& options,
                 const Probing& probing);

}  // namespace trammel::inspection

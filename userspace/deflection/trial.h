// A contour on which to try a correction, and the walls that come of it.
#pragma once

#include <string>
#include <vector>

#include "deflection/model.h"
#include "gcode/program.h"
#include "inspection/points.h"
#include "report/page.h"
#include "stock/stock.h"

namespace trammel::deflection {

inline constexpr stock::Box trial_plate{{0, 0, -6}, {60, 44, 0}};

/// Down mills a boss of lines, outside arcs and inside arcs from the plate with T1, a 6 mm end mill, and
/// leaves `allowance` mm on it. It enters and leaves at a corner, and uses G41, so its programmed path is the
/// finished wall.
std::string trial_program(double allowance, double feed, double rpm);

/// Columns of points on that wall, evenly spaced along it.
struct TrialWall {
  std::vector<inspection::Point> points;  // column after column
  std::vector<double> along;              // mm, for each column
};
TrialWall trial_wall(const gcode::Program& program, std::size_t columns, std::size_t heights);

/// The errors at a wall's points, as a band for each column.
struct WallBands {
  std::vector<Band> bands;
  double worst_centre = 0;
  double widest = 0;
};
WallBands bands_of(const TrialWall& wall, const std::vector<double>& errors);

/// The wall from above with its errors magnified, and its band along the contour.
void add_walls(report::Page& page, const TrialWall& wall, const WallBands& before, const WallBands& after);

}  // namespace trammel::deflection

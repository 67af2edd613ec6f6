#include "deflection/trial.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "io/units.h"
#include "report/plots.h"

namespace trammel::deflection {
namespace {

// The lines of trial_program() that make the wall.
constexpr int first_wall_line = 10;
constexpr int last_wall_line = 24;
constexpr double magnification = 10;

}  // namespace

std::string trial_program(double allowance, double feed, double rpm) {
  return fmt::format(R"(G21 G17 G40 G90 G94 G64 P0.005
T1 M6
G43
S{} M3
G0 Z5
X-10 Y-20
Z-6
G41.1 D{} G1 X4 Y-10 F{}
Y4
Y36
G2 X8 Y40 I4
G1 X14
G2 X18 Y36 J-4
G1 Y33
G3 X25 Y26 I7
G1 X33
G3 X42 Y35 J9
G1 Y36
G2 X46 Y40 I4
G1 X52
G2 X56 Y36 J-4
G1 Y14
G2 X46 Y4 I-10
G1 X4
X-10
G40 X-20 Y-10
G0 Z5
M5
M2
)",
                     rpm, 6 + 2 * allowance, feed);
}

TrialWall trial_wall(const gcode::Program& program, std::size_t columns, std::size_t heights) {
  std::vector<gcode::Move> moves = program.moves;
  std::erase_if(moves, [](const gcode::Move& move) {
    return move.line < first_wall_line || move.line > last_wall_line;
  });
  double total = 0;
  for (const gcode::Move& move : moves) {
    total += gcode::length(move);
  }
  TrialWall wall;
  auto move = moves.begin();
  double start = 0;  // of that move
  for (std::size_t column = 0; column < columns; ++column) {
    wall.along.push_back(total * (static_cast<double>(column) + 0.5) / static_cast<double>(columns));
    while (start + gcode::length(*move) < wall.along.back()) {
      start += gcode::length(*move++);
    }
    const double t = (wall.along.back() - start) / gcode::length(*move);
    const Vec3 ahead = gcode::tangent_at(*move, t);
    for (std::size_t level = 0; level < heights; ++level) {
      Vec3 at = gcode::point_at(*move, t);
      at.z = trial_plate.low.z * (0.05 + 0.9 * static_cast<double>(level) / static_cast<double>(heights - 1));
      wall.points.push_back({fmt::format("{}-{}", column + 1, level + 1), at, {-ahead.y, ahead.x, 0}});
    }
  }
  return wall;
}

WallBands bands_of(const TrialWall& wall, const std::vector<double>& errors) {
  const std::size_t heights = wall.points.size() / wall.along.size();
  WallBands result;
  for (std::size_t first = 0; first < errors.size(); first += heights) {
    const auto [low, high] = std::ranges::minmax(std::span(errors).subspan(first, heights));
    result.bands.push_back({(low + high) / 2, high - low});
    result.worst_centre = std::max(result.worst_centre, std::abs(result.bands.back().centre));
    result.widest = std::max(result.widest, high - low);
  }
  return result;
}

void add_walls(report::Page& page, const TrialWall& wall, const WallBands& before, const WallBands& after) {
  const std::size_t heights = wall.points.size() / wall.along.size();
  const auto outline = [&](std::string name, report::Colour colour, const WallBands* errors) {
    report::Series series{.name = std::move(name),
                          .colour = colour,
                          .stroke = errors != nullptr ? report::Stroke::Line : report::Stroke::Dashed};
    for (std::size_t n = 0; n <= wall.along.size(); ++n) {
      const std::size_t column = n % wall.along.size();
      const inspection::Point& point = wall.points[column * heights];
      const Vec3 at = point.position +
                      point.normal * (errors != nullptr ? magnification * errors->bands[column].centre : 0);
      series.x.push_back(at.x);
      series.y.push_back(at.y);
    }
    return series;
  };
  const auto unrolled = [&](std::string name, report::Colour colour, const WallBands& errors) {
    report::Series series{.name = std::move(name), .x = wall.along, .colour = colour};
    for (const Band& band : errors.bands) {
      series.y.push_back(band.centre * io::um_per_mm);
      series.spread.push_back(band.width / 2 * io::um_per_mm);
    }
    return series;
  };
  page.figure(report::draw(report::Plot{
      .title = fmt::format("The band's centre from above, errors magnified {} times", magnification),
      .x_label = "X (mm)",
      .y_label = "Y (mm)",
      .series = {outline("before", report::Colour::Before, &before),
                 outline("after", report::Colour::After, &after),
                 outline("nominal", report::Colour::Neutral, nullptr)},
      .equal_scales = true,
      .height = 520}));
  page.figure(report::draw(report::Plot{.title = "Material left along the wall",
                                        .x_label = "Along the wall (mm)",
                                        .y_label = "µm",
                                        .series = {unrolled("before", report::Colour::Before, before),
                                                   unrolled("after", report::Colour::After, after)}}),
              "The line is the band's centre. The shading is the band: the errors over the wall's height, "
              "which no path removes.");
}

}  // namespace trammel::deflection

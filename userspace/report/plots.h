#pragma once

// Plots as SVG. Values are drawn as given, so put the unit in the label. Long series are thinned so that
// their peaks stay, and values that are not finite leave a gap.

#include <optional>
#include <string>
#include <vector>

#include "realtime/vec3.h"
#include "report/page.h"

namespace trammel::report {

inline constexpr int full_width = 960;  // pixels
inline constexpr int half_width = 470;
inline constexpr int third_width = 310;

// Auto takes the next free colour.
enum class Colour { Auto, Before, After, Neutral };
enum class Stroke { Line, Dashed, Dots };

struct Range {
  double low = 0;
  double high = 0;
};

struct Series {
  std::string name{};  // for the legend; may be empty
  std::vector<double> x{};
  std::vector<double> y{};
  Colour colour = Colour::Auto;
  Stroke stroke = Stroke::Line;
  std::vector<double> spread{};  // empty, or one a point: a band of y ± spread
};

// A dashed level, such as a tolerance.
struct Limit {
  std::string name;
  double y = 0;
};

struct Plot {
  std::string title{};
  std::string x_label{};
  std::string y_label{};
  std::vector<Series> series{};
  std::vector<Limit> limits{};
  bool log_y = false;
  bool equal_scales = false;  // for shapes
  std::optional<Range> y_range{};
  int width = full_width;
  int height = 320;
};
Svg draw(const Plot& plot);

struct Bar {
  std::string name;
  double value = 0;
  double spread = 0;  // a whisker of value ± spread
  Colour colour = Colour::Auto;
};

struct BarChart {
  std::string title{};
  std::string value_label{};
  std::vector<Bar> bars{};
  int width = half_width;
};
Svg draw(const BarChart& chart);

// A roundness chart: x is the angle in radians from +X towards +Y, and y the radial value. Lines are closed.
struct PolarPlot {
  std::string title{};
  std::string unit{};
  std::vector<Series> series{};
  std::optional<Range> range{};
  int width = half_width;
};
Svg draw(const PolarPlot& plot);

// The colours of values. A range that spans zero gets a scale that is pale there.
struct ColourScale {
  std::string label{};
  std::optional<Range> range{};  // by default that of the values
};

struct HeatMap {
  std::string title{};
  std::string x_label{};
  std::string y_label{};
  Range x{};
  Range y{};
  std::vector<std::vector<double>> rows{};  // from y.low up; each from x.low on. NaN is left blank.
  ColourScale scale{};
  bool equal_scales = false;
  int width = half_width;
  int height = 340;
};
Svg draw(const HeatMap& map);

// A straight stroke, or a dot if its ends are the same.
struct Mark {
  double x0 = 0;
  double y0 = 0;
  double x1 = 0;
  double y1 = 0;
  double value = 0;  // NaN is grey
};

// Marks in a plane, drawn to scale and coloured by value. Later ones cover earlier ones.
struct ColouredPath {
  std::string title{};
  std::string x_label{};
  std::string y_label{};
  std::vector<Mark> marks{};
  ColourScale scale{};
  int width = full_width;
  int height = 520;
};
Svg draw(const ColouredPath& path);

struct Arrow {
  Vec3 at{};     // mm
  Vec3 error{};  // mm
};

// Errors in a volume, seen from an angle and magnified.
struct ArrowField {
  std::string title{};
  std::vector<Arrow> arrows{};
  double full_scale = 0;  // mm of error for the longest arrow; 0 fits the data. Share it to compare fields.
  Colour colour = Colour::Before;
  int width = half_width;
};
Svg draw(const ArrowField& field);

}  // namespace trammel::report

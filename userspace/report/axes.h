#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "report/canvas.h"

namespace trammel::report {

// Grows to hold finite values.
class Span {
 public:
  void add(double value);
  // Never empty. `margin` is a fraction of its length, on each side.
  [[nodiscard]] Range range(double margin = 0) const;

 private:
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

// `range` made ascending and not empty.
Range usable(Range range);

struct Tick {
  double value = 0;
  std::string label;
};

// Round values, about `count` of them.
std::vector<Tick> ticks(Range range, double count);

// Places values in a rectangle of pixels.
struct Axes {
  Range x;
  Range y;  // powers of ten if `log_y`
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;
  bool log_y = false;

  // Held within the rectangle's height.
  [[nodiscard]] Pixel at(double x_value, double y_value) const;
  // Widens one range, until a unit is as long on both axes.
  void equalise();
  void draw(Canvas& canvas, std::string_view x_label, std::string_view y_label) const;
};

// With room for the title and the labels.
Axes axes_in(int width, int height, Range x, Range y);

}  // namespace trammel::report

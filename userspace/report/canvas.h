#pragma once

// The strokes, texts and colours that all plots are made of. Positions are pixels from the top left.

#include <string>
#include <string_view>
#include <vector>

#include "report/plots.h"

namespace trammel::report {

inline constexpr const char* ink = "#1d2530";
inline constexpr const char* muted = "#596575";
inline constexpr const char* faint = "#e4e8ed";
inline constexpr const char* grey = "#a3adb9";

struct Pixel {
  double x = 0;
  double y = 0;
  bool operator==(const Pixel&) const = default;
};

enum class Anchor { Start, Middle, End };

class Canvas {
 public:
  Canvas(int width, int height, std::string_view title);

  void text(Pixel at, std::string_view words, Anchor anchor = Anchor::Start, const char* colour = muted);
  void upright_text(Pixel centre, std::string_view words);
  // `path` is SVG path data.
  void stroke(std::string_view path, std::string_view colour, double width = 1, bool dashed = false);
  void fill(std::string_view path, std::string_view colour, double opacity = 1);
  void box(Pixel corner, Pixel opposite, std::string_view colour);
  // A point that is not finite leaves a gap.
  void series(const std::vector<Pixel>& points, const char* colour, Stroke style);
  // The names of the series, in rows from `at` to `right`.
  void legend(const std::vector<Series>& all, Pixel at, double right);

  [[nodiscard]] Svg finish() const { return {markup_ + "</svg>\n"}; }

 private:
  std::string markup_;
};

// Path data. One point alone is a dot.
std::string path_through(const std::vector<Pixel>& points);

double text_width(std::string_view words);
// The height of Canvas::legend in that width.
double legend_height(const std::vector<Series>& all, double width);

const char* colour_code(Colour colour, std::size_t automatic_index = 0);
const char* series_colour(const std::vector<Series>& all, std::size_t index);

}  // namespace trammel::report

#include "report/canvas.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/number.h"

namespace trammel::report {
namespace {

constexpr double legend_row = 17;

std::string pixels(double value) { return io::trimmed(std::clamp(value, -1e5, 1e5), 1); }

// Where each series's sample starts, from the legend's own corner.
std::vector<Pixel> legend_places(const std::vector<Series>& all, double width) {
  std::vector<Pixel> places;
  Pixel next{};
  for (const Series& series : all) {
    const double needed = series.name.empty() ? 0 : text_width(series.name) + 40;
    if (next.x > 0 && needed > 0 && next.x + needed - 16 > width) {
      next = {0, next.y + legend_row};
    }
    places.push_back(next);
    next.x += needed;
  }
  return places;
}

}  // namespace

Canvas::Canvas(int width, int height, std::string_view title)
    : markup_(fmt::format(
          R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" )"
          R"(aria-label="{2}" font-family="system-ui,sans-serif" font-size="11" stroke-linecap="round" )"
          R"(stroke-linejoin="round"><text x="4" y="15" font-size="13" font-weight="600" fill="{3}">{2}</text>)",
          width, height, escaped(title), ink)) {}

void Canvas::text(Pixel at, std::string_view words, Anchor anchor, const char* colour) {
  constexpr std::array anchors{"start", "middle", "end"};
  markup_ +=
      fmt::format(R"(<text x="{}" y="{}" text-anchor="{}" fill="{}">{}</text>)", pixels(at.x),
                  pixels(at.y + 4), anchors.at(static_cast<std::size_t>(anchor)), colour, escaped(words));
}

void Canvas::upright_text(Pixel centre, std::string_view words) {
  markup_ += fmt::format("<g transform=\"rotate(-90 {} {})\">", pixels(centre.x), pixels(centre.y));
  text(centre, words, Anchor::Middle);
  markup_ += "</g>";
}

void Canvas::stroke(std::string_view path, std::string_view colour, double width, bool dashed) {
  markup_ += fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n", path, colour,
                         width, dashed ? " stroke-dasharray=\"5 4\"" : "");
}

void Canvas::fill(std::string_view path, std::string_view colour, double opacity) {
  markup_ += fmt::format("<path d=\"{}Z\" fill=\"{}\" opacity=\"{}\"/>\n", path, colour, opacity);
}

void Canvas::box(Pixel corner, Pixel opposite, std::string_view colour) {
  markup_ += fmt::format(R"(<path d="M{0} {1}H{2}V{3}H{0}" fill="{4}" shape-rendering="crispEdges"/>)",
                         pixels(corner.x), pixels(corner.y), pixels(opposite.x), pixels(opposite.y), colour);
}

void Canvas::series(const std::vector<Pixel>& points, const char* colour, Stroke style) {
  if (style != Stroke::Dots) {
    stroke(path_through(points), colour, 1.6, style == Stroke::Dashed);
    return;
  }
  std::vector<std::pair<long, long>> dots;
  for (const Pixel& point : points) {
    if (std::isfinite(point.x + point.y)) {
      dots.emplace_back(std::lround(point.x), std::lround(point.y));
    }
  }
  std::sort(dots.begin(), dots.end());
  dots.erase(std::unique(dots.begin(), dots.end()), dots.end());
  std::string path;
  for (const auto& [x, y] : dots) {
    path += fmt::format("M{} {}h0", x, y);
  }
  stroke(path, colour, dots.size() > 500 ? 2.5 : 5);
}

void Canvas::legend(const std::vector<Series>& all, Pixel at, double right) {
  const std::vector<Pixel> places = legend_places(all, right - at.x);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!all[i].name.empty()) {
      const Pixel start{at.x + places[i].x, at.y + places[i].y + legend_row / 2};
      const double inset = all[i].stroke == Stroke::Dots ? 9 : 0;
      series({{start.x + inset, start.y}, {start.x + 18 - inset, start.y}}, series_colour(all, i),
             all[i].stroke);
      text({start.x + 24, start.y}, all[i].name, Anchor::Start, ink);
    }
  }
}

std::string path_through(const std::vector<Pixel>& points) {
  std::string path;
  std::string last;
  for (const Pixel& point : points) {
    const std::string place = std::isfinite(point.x + point.y) ? pixels(point.x) + " " + pixels(point.y) : "";
    if (!place.empty() && place != last) {
      path += last.empty() ? "M" + place + "h0" : "L" + place;
    }
    last = place;
  }
  return path;
}

double text_width(std::string_view words) { return 6.3 * static_cast<double>(words.size()); }

double legend_height(const std::vector<Series>& all, double width) {
  const bool named =
      std::any_of(all.begin(), all.end(), [](const Series& series) { return !series.name.empty(); });
  return named ? legend_places(all, width).back().y + legend_row : 0;
}

// Told apart with any kind of colour blindness.
const char* colour_code(Colour colour, std::size_t automatic_index) {
  constexpr std::array automatic{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#1d2530"};
  constexpr std::array fixed{"", "#d55e00", "#0072b2", "#8792a0"};
  return colour == Colour::Auto ? automatic.at(automatic_index % automatic.size())
                                : fixed.at(static_cast<std::size_t>(colour));
}

const char* series_colour(const std::vector<Series>& all, std::size_t index) {
  std::size_t taken = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    taken += i < index && all[i].colour == Colour::Auto ? 1U : 0U;
  }
  // The first two automatic colours are too like those of Before and After.
  const bool compares = std::any_of(all.begin(), all.end(), [](const Series& series) {
    return series.colour == Colour::Before || series.colour == Colour::After;
  });
  return colour_code(all[index].colour, taken + (compares ? 2 : 0));
}

}  // namespace trammel::report

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/axes.h"

namespace trammel::report {
namespace {

constexpr double longest_arrow = 42;  // pixels
constexpr std::size_t max_arrows = 2000;

// Seen from the front right and from above, with Y running away.
Pixel seen(const Vec3& p) { return {0.883 * p.x + 0.469 * p.y, 0.205 * p.x - 0.387 * p.y - 0.899 * p.z}; }

std::string arrow_path(Pixel from, Pixel along) {
  const Pixel tip{from.x + along.x, from.y + along.y};
  const double length = std::hypot(along.x, along.y);
  if (length < 4) {
    return path_through({from, tip});
  }
  const Pixel back{-4 * along.x / length, -4 * along.y / length};
  return path_through({from, tip}) +
         path_through({{tip.x + back.x - back.y / 2, tip.y + back.y + back.x / 2},
                       tip,
                       {tip.x + back.x + back.y / 2, tip.y + back.y - back.x / 2}});
}

}  // namespace

Svg draw(const ArrowField& field) {
  std::vector<Arrow> finite = field.arrows;
  std::erase_if(finite, [](const Arrow& arrow) { return !is_finite(arrow.at + arrow.error); });
  double largest = 0;
  Vec3 low = finite.empty() ? Vec3{} : finite[0].at;
  Vec3 high = low;
  for (const Arrow& arrow : finite) {
    largest = std::max(largest, norm(arrow.error));
    low = lowest(low, arrow.at);
    high = highest(high, arrow.at);
  }
  const double full_scale = std::max(field.full_scale > 0 ? field.full_scale : largest, 1e-4);
  const auto corner = [&](unsigned bits) {
    return Vec3{(bits & 1U) != 0 ? high.x : low.x, (bits & 2U) != 0 ? high.y : low.y,
                (bits & 4U) != 0 ? high.z : low.z};
  };
  Span across;
  Span down;
  for (unsigned bits = 0; bits < 8; ++bits) {
    across.add(seen(corner(bits)).x);
    down.add(-seen(corner(bits)).y);
  }
  const int height = field.width * 4 / 5;
  Axes axes{across.range(), down.range(), 46, 58, field.width - 46.0, height - 58.0};
  axes.equalise();
  const auto place = [&](const Vec3& p) { return axes.at(seen(p).x, -seen(p).y); };

  Canvas canvas(field.width, height, field.title);
  std::string edges;
  for (unsigned bits = 0; bits < 8; ++bits) {
    for (const unsigned step : {1U, 2U, 4U}) {
      edges += (bits & step) == 0 ? path_through({place(corner(bits)), place(corner(bits | step))}) : "";
    }
  }
  canvas.stroke(edges, "#c9d0d9");
  std::string arrows;
  for (std::size_t i = 0; i < finite.size(); i += 1 + finite.size() / max_arrows) {
    arrows += arrow_path(place(finite[i].at), seen(finite[i].error * (longest_arrow / full_scale)));
  }
  canvas.stroke(arrows, colour_code(field.colour), 1.4);

  const Pixel origin{14, height - 22.0};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    Vec3 unit{};
    unit[axis] = 24;
    canvas.stroke(arrow_path(origin, seen(unit)), muted);
    canvas.text({origin.x + 1.35 * seen(unit).x, origin.y + 1.35 * seen(unit).y}, std::string(1, "XYZ"[axis]),
                Anchor::Middle);
  }
  const Vec3 size = high - low;
  canvas.text({field.width / 2.0 - 20, height - 12.0},
              fmt::format("{:.0f} \u00D7 {:.0f} \u00D7 {:.0f} mm", size.x, size.y, size.z), Anchor::Middle);
  canvas.stroke(arrow_path({field.width - 54.0, height - 12.0}, {longest_arrow, 0}),
                colour_code(field.colour), 1.4);
  canvas.text({field.width - 60.0, height - 12.0}, microns(full_scale), Anchor::End);
  return canvas.finish();
}

}  // namespace trammel::report

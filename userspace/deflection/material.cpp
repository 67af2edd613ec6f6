#include "deflection/material.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"

namespace trammel::deflection {
namespace {

constexpr double chord_sag = 0.0005;  // mm
constexpr std::size_t most_entries = 200'000'000;

std::int64_t cell_key(std::int64_t column, std::int64_t row) {
  return column * (std::int64_t{1} << 32) + row;
}

}  // namespace

Material::Material(const stock::Stock& stock, double grid, double cutter_radius)
    : box_(stock::bounds(stock)), cell_size_(cutter_radius) {
  if (const auto* bar = std::get_if<stock::Cylinder>(&stock)) {
    bar_ = *bar;
  } else if (const auto* saved = std::get_if<stock::Saved>(&stock)) {
    map_ = saved->map;
  } else if (std::holds_alternative<stock::Mesh>(stock)) {
    map_ =
        std::make_shared<stock::ZMap>(stock, grid > 0 ? grid : stock::default_grid(stock, cutter_radius / 2));
  }
}

std::int64_t Material::cell(double coordinate) const {
  return static_cast<std::int64_t>(std::clamp(std::floor(coordinate / cell_size_), -1e9, 1e9));
}

void Material::cut(const stock::Cutter& cutter, const gcode::Segment& path) {
  double count = gcode::length(path) / (4 * cell_size_);
  if (path.kind == gcode::Motion::arc) {
    count =
        std::max(count, std::abs(path.arc.sweep) * std::sqrt(gcode::radius_at(path, 0) / (8 * chord_sag)));
  }
  const auto chords = static_cast<std::size_t>(std::clamp(std::ceil(count), 1.0, 1e6));
  Vec3 from = path.start.xyz;
  for (std::size_t n = 1; n <= chords; ++n) {
    const Vec3 to = gcode::point_at(path, static_cast<double>(n) / static_cast<double>(chords));
    if (std::min(from.z, to.z) < box_.high.z) {
      add(cutter, from, to);
    }
    from = to;
  }
}

void Material::add(const stock::Cutter& cutter, const Vec3& from, const Vec3& to) {
  const Vec3 reach{cutter.radius(), cutter.radius(), 0};
  const Vec3 low = highest(lowest(from, to) - reach, box_.low);
  const Vec3 high = lowest(highest(from, to) + reach, box_.high);
  for (std::int64_t column = cell(low.x); column <= cell(high.x); ++column) {
    for (std::int64_t row = cell(low.y); row <= cell(high.y); ++row) {
      cells_[cell_key(column, row)].push_back(static_cast<std::uint32_t>(strokes_.size()));
      if (++entries_ > most_entries) {
        io::fail(
            "the cuts are too many to follow. Save what the roughing leaves with `trammel feed "
            "--save-stock`, and pass that as --stock.");
      }
    }
  }
  strokes_.push_back(from.z <= to.z ? Swept{from, to - from, cutter} : Swept{to, from - to, cutter});
}

double Material::stock_top(const Vec3& point) const {
  if (map_) {
    return map_->height(point.x, point.y);
  }
  const bool in_box =
      point.x >= box_.low.x && point.x <= box_.high.x && point.y >= box_.low.y && point.y <= box_.high.y;
  return in_box && (!bar_ || 2 * std::hypot(point.x - bar_->x, point.y - bar_->y) <= bar_->diameter)
             ? box_.high.z
             : box_.low.z;
}

double Material::height_over(const Vec3& point, std::size_t time) const {
  constexpr double nothing = 0.002;  // mm; programs round their heights
  const double bottom = std::max(point.z, box_.low.z);
  double top = stock_top(point);
  const auto found =
      top > bottom + nothing ? cells_.find(cell_key(cell(point.x), cell(point.y))) : cells_.end();
  if (found != cells_.end()) {
    // The latest cuts are the deepest, and make most of the others moot.
    const std::vector<std::uint32_t>& near = found->second;
    for (auto next = std::lower_bound(near.begin(), near.end(), time);
         next != near.begin() && top > bottom + nothing;) {
      const Swept& stroke = strokes_[*--next];
      if (stroke.low.z >= top) {
        continue;
      }
      const Vec3 out{point.x - stroke.low.x, point.y - stroke.low.y, 0};
      const Vec3 run{stroke.span.x, stroke.span.y, 0};
      const double t = dot(run, run) > 0 ? std::clamp(dot(out, run) / dot(run, run), 0.0, 1.0) : 0;
      const Vec3 aside = out - run * t;
      // A tool's own edge lies on the rim of its last stroke, and must not count as cut.
      if (const double reach = stroke.cutter.radius() - 2 * chord_sag; dot(aside, aside) < reach * reach) {
        top = std::min(
            top, stroke.low.z + stroke.span.z * t + stock::underside_height(stroke.cutter, norm(aside)));
      }
    }
  }
  return top > bottom + nothing ? top - bottom : 0;
}

}  // namespace trammel::deflection

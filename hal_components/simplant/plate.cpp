#include "hal_components/simplant/plate.h"

#include <algorithm>
#include <numbers>

namespace trammel::simplant {
namespace {

constexpr std::size_t plate_nodes = 512;  // along each side
constexpr double plate_band = 0.6;        // mm on either side of a wall
constexpr double plate_counts_per_mm = 50'000;

double node_place(double distance, double cell) {
  return std::clamp(distance / cell, 0.0, plate_nodes - 1.001);
}

}  // namespace

Plate::Plate() : field_(layers * plate_nodes * plate_nodes) {}

void Plate::reset(const Vec3& low, const Vec3& high) {
  const Vec3 size = high - low;
  const bool is_box =
      size.x > 0 && size.y > 0 && size.z > 0 && std::max({size.x, size.y, size.z}) <= largest_side;
  low_ = low;
  high_ = high;
  cell_ = is_box ? std::max({size.x, size.y, 50.0}) / (plate_nodes - 1) : 0;
  cleared_ = 0;
}

bool Plate::prepare() {
  if (cleared_ < layers) {
    std::fill_n(&field_[cleared_++ * plate_nodes * plate_nodes], plate_nodes * plate_nodes, 0);
  }
  return cleared_ == layers;
}

double Plate::layer_height(std::size_t layer) const {
  return low_.z + (high_.z - low_.z) * static_cast<double>(layer) / (layers - 1);
}

bool Plate::is_near(const Vec3& point, double reach) const {
  return point.x > low_.x - reach && point.x < high_.x + reach && point.y > low_.y - reach &&
         point.y < high_.y + reach;
}

void Plate::cut_disc(std::size_t layer, const Vec3& centre, double radius) {
  radius = std::min(radius, largest_cutter * cell_ / 2);
  const Vec3 at = centre - low_;
  const double reach = radius + plate_band;
  const auto node = [&](double distance) { return static_cast<std::size_t>(node_place(distance, cell_)); };
  for (std::size_t row = node(at.y - reach); row <= node(at.y + reach) + 1; ++row) {
    std::uint16_t* values = &field_[(layer * plate_nodes + row) * plate_nodes];
    const double y = static_cast<double>(row) * cell_ - at.y;
    const std::size_t last = node(at.x + reach) + 1;
    for (std::size_t column = node(at.x - reach); column <= last; ++column) {
      const double x = static_cast<double>(column) * cell_ - at.x;
      const double depth = std::clamp(reach - std::sqrt(x * x + y * y), 0.0, 2 * plate_band);
      values[column] = std::max(values[column], static_cast<std::uint16_t>(depth * plate_counts_per_mm));
    }
  }
}

double Plate::gap(const Vec3& point) const {
  const double x = node_place(point.x - low_.x, cell_);
  const double y = node_place(point.y - low_.y, cell_);
  const double z = std::clamp((point.z - low_.z) / (high_.z - low_.z) * (layers - 1), 0.0, layers - 1.001);
  const auto column = static_cast<std::size_t>(x);
  const auto row = static_cast<std::size_t>(y);
  const auto layer = static_cast<std::size_t>(z);
  const auto mix = [](double a, double b, double place, std::size_t index) {
    return a + (b - a) * (place - static_cast<double>(index));
  };
  const auto in_layer = [&](std::size_t n) {
    const std::uint16_t* at = &field_[(n * plate_nodes + row) * plate_nodes + column];
    return mix(mix(at[0], at[1], x, column), mix(at[plate_nodes], at[plate_nodes + 1], x, column), y, row);
  };
  const double cut = mix(in_layer(layer), in_layer(layer + 1), z, layer) / plate_counts_per_mm - plate_band;
  return std::max({cut, low_.x - point.x, point.x - high_.x, low_.y - point.y, point.y - high_.y});
}

Surface Plate::nearest(const Vec3& point, double radius) const {
  const Vec3 level{point.x, point.y, std::clamp(point.z, low_.z, high_.z)};
  const double above = point.z - level.z;
  if (std::abs(above) >= radius || gap(level) < 0) {
    return {above == 0 ? gap(level) : std::abs(above), {0, 0, above < 0 ? -1.0 : 1.0}};
  }
  // The distances are true only near a wall, so look along the ball's rim for where it is closest.
  const double rim = std::sqrt(radius * radius - above * above);
  const auto towards = [](double angle) { return Vec3{std::cos(angle), std::sin(angle), 0}; };
  double best_angle = 0;
  double best = gap(level + towards(0) * rim);
  const auto consider = [&](double angle) {
    if (const double value = gap(level + towards(angle) * rim); value < best) {
      best = value;
      best_angle = angle;
    }
  };
  constexpr int directions = 24;
  double step = 2 * std::numbers::pi / directions;
  for (int n = 1; n < directions; ++n) {
    consider(n * step);
  }
  for (int halving = 0; halving < 6; ++halving) {
    step /= 2;
    const double middle = best_angle;
    consider(middle - step);
    consider(middle + step);
  }
  const Vec3 out = Vec3{0, 0, above} - towards(best_angle) * std::max(rim + best, 0.0);
  return {norm(out), normalized(out)};
}

}  // namespace trammel::simplant

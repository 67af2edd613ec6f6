#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "gcode/segment.h"
#include "stock/zmap.h"

namespace trammel::deflection {

/// Stock and the cuts made in it, kept as they are given. Unlike a Z-map it places a wall to a micron, and
/// can be asked how things stood at any time. A time is a count of strokes.
class Material {
 public:
  /// `grid` is for an STL file, and 0 picks one. `cutter_radius` is that of the usual cutter.
  Material(const stock::Stock& stock, double grid, double cutter_radius);

  /// Throws io::Error if the cuts become too many to hold.
  void cut(const stock::Cutter& cutter, const gcode::Segment& path);
  [[nodiscard]] std::size_t now() const { return strokes_.size(); }

  /// How high the material stands above `point` at that time; 0 if there is none.
  [[nodiscard]] double height_over(const Vec3& point, std::size_t time) const;
  /// How far a wall of the uncut stock may be out of place.
  [[nodiscard]] double coarseness() const { return map_ ? map_->grid() : 0; }

 private:
  struct Swept {
    Vec3 low;  // the lower end
    Vec3 span;
    stock::Cutter cutter;
  };
  [[nodiscard]] double stock_top(const Vec3& point) const;
  [[nodiscard]] std::int64_t cell(double coordinate) const;
  void add(const stock::Cutter& cutter, const Vec3& from, const Vec3& to);

  stock::Box box_;
  std::optional<stock::Cylinder> bar_;
  std::shared_ptr<const stock::ZMap> map_;
  double cell_size_;
  std::size_t entries_ = 0;
  std::vector<Swept> strokes_;
  std::unordered_map<std::int64_t, std::vector<std::uint32_t>> cells_;  // the strokes that may reach each
};

}  // namespace trammel::deflection

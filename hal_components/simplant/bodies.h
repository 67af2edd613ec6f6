#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "hal_components/simplant/part.h"

namespace trammel::simplant {

/// The spheres, boxes, cylinders and rings on the table, each set by pins.
class Bodies : public Part {
 public:
  explicit Bodies(hal::Instance& hal);

  void update(const Cycle& cycle) override;
  [[nodiscard]] Surface nearest(const Vec3& point) const override;
  /// Whether the end of a tool at `point` presses on a tool setter.
  [[nodiscard]] bool presses_setter(const Vec3& point) const;

 private:
  enum class Shape : std::int32_t { none, sphere, box, cylinder, ring, tool_setter };

  struct Body {
    hal::Pin<std::int32_t> shape_pin;
    hal::Vec3Pins centre_pin;
    hal::Vec3Pins size_pin;
    hal::Vec3Pins rotation_pin;

    Shape shape = Shape::none;
    Vec3 centre{};
    Vec3 size{};
    Vec3 rotation{};
    std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double reach = 0;  // of its farthest point from `centre`

    [[nodiscard]] Surface nearest(const Vec3& point) const;
  };

  std::vector<Body> bodies_;
};

}  // namespace trammel::simplant

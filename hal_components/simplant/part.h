#pragma once

#include "hal_components/hal_module.h"
#include "realtime/vec3.h"

#include <limits>
#include <memory>
#include <optional>
#include <vector>

namespace trammel::simplant {

/// The truth of one servo cycle. Lengths are mm, in the table's frame.
struct Cycle {
  double period = 0;         ///< s
  Vec3 slides;               ///< Where the motors have put the slides.
  Vec3 tip;                  ///< The tool tip; with a probe, the centre of its ball.
  Vec3 velocity;             ///< Of the tip, mm/s.
  double ball_radius = 0;    ///< Of the stylus.
  double spindle_speed = 0;  ///< rpm, negative in reverse.
  double spindle_angle = 0;  ///< radians
  int tool = 0;              ///< The number of the tool in the spindle.
  bool probe_in_spindle = false;
};

/// The nearest surface to a point.
struct Surface {
  double distance = std::numeric_limits<double>::infinity();  ///< Negative inside the material.
  Vec3 normal{0, 0, 1};                                       ///< Unit, out of the material.
};

/// The stylus ball against the nearest surface.
struct Contact {
  double depth = 0;  ///< How far the ball is pressed in, touch noise included; negative when clear.
  Vec3 normal;       ///< Unit, out of the material.
};

/// The nine parameters of Kim and Chung, with their signs.
struct Distortion {
  Vec3 drift;       ///< mm
  Vec3 expansion;   ///< mm per mm, from the machine's origin.
  Vec3 squareness;  ///< PXY, PYZ, PZX in radians: ey = PXY x - PYZ z, and ex = PZX z.

  Distortion operator+(const Distortion& other) const {
    return {drift + other.drift, expansion + other.expansion, squareness + other.squareness};
  }
};

/// Something in the virtual machine: a thing to touch, a probe mechanism, a gauge. A part is one
/// source file that overrides what it needs and defines a `const Registration<ItsType>`. Its
/// constructor takes a hal::Instance&, and makes its pins there.
///
/// Each cycle the plant calls distortion() and update() on every part; then, with the probe in the
/// spindle, ball_offset(), nearest() and trigger(). These run in the servo thread.
class Part {
 public:
  Part() = default;
  virtual ~Part() = default;
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;
  Part(Part&&) = delete;
  Part& operator=(Part&&) = delete;

  /// Adds to the machine's geometry, as heat does.
  [[nodiscard]] virtual Distortion distortion() const { return {}; }
  virtual void update(const Cycle& /*cycle*/) {}
  /// Asked for the ball's centre and for points up the shaft. Far from the material, any positive
  /// distance that is not too large will do.
  [[nodiscard]] virtual Surface nearest(const Vec3& /*point*/) const { return {}; }
  /// How far the ball sits from the tool tip.
  [[nodiscard]] virtual Vec3 ball_offset(const Cycle& /*cycle*/) const { return {}; }
  /// The probe's signal, from a part that models the mechanism. If no part answers, the probe is
  /// ideal: it trips while depth > 0.
  virtual std::optional<bool> trigger(const Cycle& /*cycle*/, const Contact& /*contact*/) {
    return std::nullopt;
  }
};

using PartMaker = std::unique_ptr<Part> (*)(hal::Instance&);

inline std::vector<PartMaker>& part_makers() {
  static std::vector<PartMaker> makers;
  return makers;
}

template <class Type>
struct Registration {
  Registration() noexcept {
    part_makers().push_back(
        [](hal::Instance& hal) -> std::unique_ptr<Part> { return std::make_unique<Type>(hal); });
  }
};

}  // namespace trammel::simplant

#pragma once

namespace trammel::rt {

// All positive and finite.
struct OffsetLimits {
  double size = 1;           // mm
  double velocity = 2;       // mm/s
  double acceleration = 50;  // mm/s^2
};

// Follows a target without a step. For any targets at all, and limits that do not shrink:
//   |offset| <= size, |first difference| <= velocity * period,
//   |second difference| <= acceleration * period^2.
// A target that keeps within these limits is followed without lag, and a step is reached without
// overshoot. After limits shrink, it returns to them within the acceleration limit.
class OffsetLimiter {
 public:
  // One cycle. A target that is not finite acts as stop().
  double follow(double target, const OffsetLimits& limits, double period);
  // One cycle of coming to rest, wherever that is.
  double stop(const OffsetLimits& limits, double period);

  [[nodiscard]] double offset() const { return offset_; }
  [[nodiscard]] double velocity() const { return velocity_; }

 private:
  double offset_ = 0;
  double velocity_ = 0;
  double target_ = 0;
};

}  // namespace trammel::rt

#pragma once

#include <cstdint>
#include <vector>

#include "hal_components/simplant/part.h"
#include "hal_components/simplant/random.h"

namespace trammel::simplant {

/// The probe's ball and shaft against everything on the table.
class Stylus {
 public:
  explicit Stylus(hal::Instance& hal);

  [[nodiscard]] double ball_radius() const { return ball_diameter_.get() / 2; }
  /// The probe's signal.
  bool touch(const Cycle& cycle, const std::vector<Part*>& parts);

 private:
  [[nodiscard]] bool shaft_hits(const Vec3& ball, const std::vector<Part*>& parts) const;
  double noise(double depth);
  bool trips_falsely(const Cycle& cycle);

  hal::Pin<double> ball_diameter_;
  hal::Pin<double> shaft_diameter_;
  hal::Pin<double> length_;
  hal::Pin<double> over_travel_;
  hal::Pin<double> noise_;
  hal::Pin<std::uint32_t> seed_pin_;
  hal::Pin<double> false_trip_in_;
  hal::Pin<bool> crashed_;
  hal::Pin<std::uint32_t> touches_;

  std::uint32_t seed_ = 0;
  Random random_{seed_};
  double draw_ = random_.gaussian();  // of the present or the next touch
  bool touched_ = false;
  double false_trip_left_ = 0;  // s
};

}  // namespace trammel::simplant

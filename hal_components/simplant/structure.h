#pragma once

#include <array>
#include <cstdint>

#include "hal_components/simplant/part.h"

namespace trammel::simplant {

/// The slides, guideways and screws of the virtual machine: where they truly put the tool.
class Structure {
 public:
  explicit Structure(hal::Instance& hal, const std::string& chain);

  /// Reads the pins. `added` comes from the parts.
  void update(const Distortion& added);
  /// The true position of the point that is `tool` from the gauge point, in the table's frame.
  [[nodiscard]] Vec3 locate(const Vec3& slides, const Vec3& tool) const;

 private:
  /// One error motion over an axis whose travel is -1..1: a slope, a bow and a long wave.
  struct Curve {
    double slope = 0;
    double bow = 0;
    double wave = 0;
    double wave_number = 0;
    double phase = 0;

    [[nodiscard]] double at(double u) const;
  };

  void draw_curves(std::uint32_t seed);
  [[nodiscard]] Vec3 unmodelled_error(const Vec3& slides) const;

  std::array<std::size_t, 3> chain_{0, 1, 2};  // from the workpiece to the tool
  hal::Pin<std::int32_t> preset_pin_;
  hal::Pin<std::uint32_t> seed_pin_;
  hal::Pin<double> motion_gain_pin_;
  hal::Pin<double> unmodelled_gain_pin_;
  hal::Vec3Pins drift_;
  hal::Vec3Pins scale_;
  hal::Vec3Pins squareness_;

  std::uint32_t seed_ = 0;
  std::array<std::array<Curve, 6>, 3> curves_{};  // of each axis: along, then about, X, Y and Z
  double motion_gain_ = 0;
  double unmodelled_gain_ = 0;
  Distortion distortion_;
};

}  // namespace trammel::simplant

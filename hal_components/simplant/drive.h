#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "hal_components/hal_module.h"

namespace trammel::simplant {

/// A motor that follows its command exactly, with its encoder, screw and home switch.
class Drive {
 public:
  /// `scale` is millimetres in one unit of the joint.
  Drive(hal::Instance& hal, const std::string& prefix, double scale)
      : scale_(scale),
        command_(hal.input<double>(prefix + "motor-pos-cmd")),
        feedback_(hal.output<double>(prefix + "motor-pos-fb")),
        target_(hal.input<double>(prefix + "pos-cmd")),
        index_enable_(hal.in_out<bool>(prefix + "index-enable")),
        switch_position_(hal.input<double>(prefix + "home-switch-position")),
        switch_(hal.output<bool>(prefix + "home-switch")),
        backlash_(hal.input<double>(prefix + "backlash")) {}

  void update() {
    const double before = motor_;
    if (const double wanted = command_.get() * scale_ + count_zero_; std::isfinite(wanted)) {
      motor_ = wanted;
    }
    const double mark = std::floor(std::max(before, motor_) / index_spacing) * index_spacing;
    if (index_enable_.get() && mark > std::min(before, motor_)) {
      count_zero_ = mark;
      index_enable_.set(false);
    }
    feedback_.set((motor_ - count_zero_) / scale_);
    const double play = std::abs(backlash_.get()) / 2;
    slide_ = std::fmin(std::fmax(slide_, motor_ - play), motor_ + play);
    const double trip = switch_position_.get();
    switch_.set(trip > 0 ? slide_ >= trip : trip < 0 && slide_ <= trip);
  }

  [[nodiscard]] double slide() const { return slide_; }
  /// Where LinuxCNC believes the joint to be.
  [[nodiscard]] double target() const { return target_.get() * scale_; }

 private:
  static constexpr double index_spacing = 10;

  double scale_;
  hal::Pin<double> command_;
  hal::Pin<double> feedback_;
  hal::Pin<double> target_;
  hal::Pin<bool> index_enable_;
  hal::Pin<double> switch_position_;
  hal::Pin<bool> switch_;
  hal::Pin<double> backlash_;
  double motor_ = 0;
  double count_zero_ = 0;  // where the encoder reads zero
  double slide_ = 0;
};

}  // namespace trammel::simplant

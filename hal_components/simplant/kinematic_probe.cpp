// A kinematic touch probe, from its statics. A spring holds the stylus carrier on three contacts.
// The stylus bends until the force on its ball unloads one of them; the signal follows after a delay.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "hal_components/simplant/part.h"
#include "hal_components/simplant/random.h"

namespace trammel::simplant {
namespace {

class KinematicProbe : public Part {
 public:
  explicit KinematicProbe(hal::Instance& hal)
      : fitted_(hal.input<bool>("kinematic-probe")),
        spring_(hal.input("probe-spring-force", 5.0)),
        seat_angle_(hal.input("probe-seat-angle", 0.3)),
        eccentricity_{hal.input("probe-eccentricity-x", 0.004), hal.input("probe-eccentricity-y", -0.003)},
        delay_(hal.input("probe-delay", 0.0015)),
        bounce_(hal.input<double>("probe-bounce")),
        looseness_(hal.input<double>("probe-looseness")) {}

  [[nodiscard]] Vec3 ball_offset(const Cycle& cycle) const override {
    const Vec3 own = Vec3{eccentricity_[0].get(), eccentricity_[1].get(), 0} + wobble_ * looseness_.get();
    return fitted_.get() ? rotated(own, {0, 0, 1}, cycle.spindle_angle) : Vec3{};
  }

  std::optional<bool> trigger(const Cycle& cycle, const Contact& contact) override {
    if (!fitted_.get()) {
      return std::nullopt;
    }
    // A contact that has opened closes again only once it is loaded a little.
    constexpr double reseating = 0.8;
    const double needed = pretravel(rotated(contact.normal, {0, 0, 1}, -cycle.spindle_angle));
    const double excess = contact.depth - needed * (open_ ? reseating : 1);
    since_change_ += cycle.period;
    if ((excess > 0) != open_) {
      open_ = !open_;
      const double moved = std::abs(dot(cycle.velocity, contact.normal));
      since_change_ = moved > 0 ? std::min(std::abs(excess) / moved, cycle.period) : 0;
      knocked_ = true;
    }
    reseat_loosely(contact);
    const double age = since_change_ - delay_.get();
    if (age >= 0) {
      const bool bouncing = age < bounce_.get() && std::fmod(age, 2 * cycle.period) >= cycle.period;
      signal_ = open_ != bouncing;
    }
    return signal_;
  }

 private:
  // `push` is the unit force on the ball, in the probe's frame.
  [[nodiscard]] double pretravel(const Vec3& push) const {
    constexpr double lever = 50;                                  // from the seat to the ball, mm
    constexpr double seat_radius = 8;                             // mm
    constexpr std::array<double, 3> preload{0.345, 0.335, 0.32};  // no spring is quite central
    constexpr double bending = 0.025;                             // mm/N, across the stylus
    constexpr double compression = 0.0001;                        // mm/N, along it
    double force = std::numeric_limits<double>::infinity();
    for (std::size_t contact = 0; contact < 3; ++contact) {
      const double angle = seat_angle_.get() + 2 * std::numbers::pi * static_cast<double>(contact) / 3;
      const double towards = push.x * std::cos(angle) + push.y * std::sin(angle);
      const double unloading = (push.z + 2 * lever / seat_radius * towards) / 3;  // for each newton
      if (unloading > 0) {
        force = std::min(force, spring_.get() * preload[contact] / unloading);
      }
    }
    return force * (bending * (1 - push.z * push.z) + compression * push.z * push.z);
  }

  // A stylus that is not screwed tight comes to rest somewhere else after each touch.
  void reseat_loosely(const Contact& contact) {
    constexpr double well_clear = -0.08;
    if (knocked_ && contact.depth < well_clear) {
      knocked_ = false;
      wobble_ = {random_.gaussian(), random_.gaussian(), 0};
    }
  }

  hal::Pin<bool> fitted_;
  hal::Pin<double> spring_;
  hal::Pin<double> seat_angle_;
  std::array<hal::Pin<double>, 2> eccentricity_;
  hal::Pin<double> delay_;
  hal::Pin<double> bounce_;
  hal::Pin<double> looseness_;

  bool open_ = false;
  bool signal_ = false;
  bool knocked_ = false;
  double since_change_ = 1e9;  // s since the contact opened or closed
  Random random_{7};
  Vec3 wobble_;
};

const Registration<KinematicProbe> kinematic_probe;

}  // namespace
}  // namespace trammel::simplant

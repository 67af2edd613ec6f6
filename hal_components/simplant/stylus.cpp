#include "hal_components/simplant/stylus.h"

#include <algorithm>

namespace trammel::simplant {
namespace {

Surface nearest_of_all(const std::vector<Part*>& parts, const Vec3& point) {
  Surface best;
  for (const Part* part : parts) {
    const Surface surface = part->nearest(point);
    best = surface.distance < best.distance ? surface : best;
  }
  return best;
}

}  // namespace

Stylus::Stylus(hal::Instance& hal)
    : ball_diameter_(hal.input("ball-diameter", 6.0)),
      shaft_diameter_(hal.input("shaft-diameter", 3.0)),
      length_(hal.input("stylus-length", 50.0)),
      over_travel_(hal.input("over-travel", 5.0)),
      noise_(hal.input<double>("noise")),
      seed_pin_(hal.input<std::uint32_t>("noise-seed", 1)),
      false_trip_in_(hal.in_out<double>("false-trip-in")),
      crashed_(hal.in_out<bool>("crashed")),
      touches_(hal.output<std::uint32_t>("touches")) {}

// Steps up the shaft by as much as is known to be clear.
bool Stylus::shaft_hits(const Vec3& ball, const std::vector<Part*>& parts) const {
  constexpr int most_steps = 32;
  const double radius = std::min(shaft_diameter_.get() / 2, ball_radius() * 0.9);
  const double length = length_.get();
  double height = ball_radius();
  for (int step = 0; step < most_steps && height < length; ++step) {
    const double clearance = nearest_of_all(parts, ball + Vec3{0, 0, height}).distance - radius;
    if (clearance < 0) {
      return true;
    }
    height += std::max(clearance, length / most_steps);
  }
  return false;
}

// One draw for each touch, so that the signal does not chatter and a run repeats.
double Stylus::noise(double depth) {
  constexpr double well_clear = -0.02;
  if (const std::uint32_t seed = seed_pin_.get(); seed != seed_) {
    seed_ = seed;
    random_ = Random(seed);
    draw_ = random_.gaussian();
  }
  if (depth > 0 && !touched_) {
    touched_ = true;
    touches_.set(touches_.get() + 1);
  } else if (depth < well_clear && touched_) {
    touched_ = false;
    draw_ = random_.gaussian();
  }
  return draw_ * noise_.get();
}

bool Stylus::trips_falsely(const Cycle& cycle) {
  constexpr double pulse = 0.005;
  false_trip_left_ -= cycle.period;
  if (const double distance = false_trip_in_.get(); distance > 0) {
    const double left = std::max(distance - norm(cycle.velocity) * cycle.period, 0.0);
    false_trip_in_.set(left);
    false_trip_left_ = left == 0 ? pulse : false_trip_left_;
  }
  return false_trip_left_ > 0;
}

bool Stylus::touch(const Cycle& cycle, const std::vector<Part*>& parts) {
  Vec3 ball = cycle.tip;
  for (const Part* part : parts) {
    ball += part->ball_offset(cycle);
  }
  const Surface surface = nearest_of_all(parts, ball);
  const double depth = cycle.ball_radius - surface.distance;
  const Contact contact{depth + noise(depth), surface.normal};
  std::optional<bool> signal;
  for (Part* part : parts) {
    const std::optional<bool> answer = part->trigger(cycle, contact);
    signal = answer ? answer : signal;
  }
  const bool hit = shaft_hits(ball + surface.normal * std::max(depth, 0.0), parts);
  if (hit || depth > over_travel_.get()) {
    crashed_.set(true);
  }
  return trips_falsely(cycle) || hit || signal.value_or(contact.depth > 0);
}

}  // namespace trammel::simplant

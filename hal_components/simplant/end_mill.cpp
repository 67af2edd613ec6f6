// The virtual cut: a slender end mill with helical flutes, bent as a cantilever by the cutting force.
//
// A point of the wall is made at the instant when a flute passes it. The force at that instant comes from all
// flutes in the material, by Kienzle's law, and its part across the path bends the tool by the amount that
// the wall is left out of place. The helix gives each height another instant, so the wall is not flat.

#include <algorithm>
#include <array>
#include <numbers>

#include "hal_components/simplant/plate.h"

namespace trammel::simplant {
namespace {

class EndMill : public Part {
 public:
  explicit EndMill(hal::Instance& hal)
      : low_(hal.input_xyz("cut.plate-low")),
        high_(hal.input_xyz("cut.plate-high")),
        renew_(hal.in_out<bool>("cut.new-plate")),
        rigid_(hal.input<bool>("cut.rigid")),
        diameter_(hal.input("cut.diameter", 6.0)),
        flutes_(hal.input<std::uint32_t>("cut.flutes", 4)),
        helix_(hal.input("cut.helix", 30.0)),
        overhang_(hal.input("cut.overhang", 50.0)),
        modulus_(hal.input("cut.modulus", 600'000.0)),
        specific_force_(hal.input("cut.specific-force", 1700.0)),
        force_exponent_(hal.input("cut.force-exponent", 0.25)),
        radial_ratio_(hal.input("cut.radial-ratio", 0.45)),
        query_(hal.input_xyz("cut.query")),
        gap_(hal.output<double>("cut.gap")),
        bend_(hal.output<double>("cut.bend")) {}

  void update(const Cycle& cycle) override {
    ball_radius_ = cycle.ball_radius;
    if (renew_.get() && !renewing_) {
      plate_.reset(low_.get(), high_.get());
      waiting_ = 0;
      renewing_ = true;
    }
    if (renewing_ && plate_.prepare()) {
      renewing_ = false;
      renew_.set(false);
    }
    if (!plate_.exists()) {
      return;
    }
    const bool cutting = !cycle.probe_in_spindle && cycle.spindle_speed != 0 && cycle.tip.z < plate_.top() &&
                         diameter_.get() > 0 && plate_.is_near(cycle.tip, radius() + 1);
    if (waiting_ == queue_.size() || (waiting_ > 0 && !cutting)) {
      cut_oldest();
    }
    if (!cutting) {
      bend_.set(0);
    } else if (norm(cycle.tip - last_tip_) >= spacing) {
      queue_[(oldest_ + waiting_++) % queue_.size()] = bent_tool(cycle);
      last_tip_ = cycle.tip;
    }
    gap_.set(is_finite(query_.get()) ? plate_.gap(query_.get()) : 0);
  }

  [[nodiscard]] Surface nearest(const Vec3& point) const override {
    const bool near = plate_.exists() && plate_.is_near(point, 2 * ball_radius_);
    return near ? plate_.nearest(point, ball_radius_) : Surface{};
  }

 private:
  static constexpr double spacing = 0.07;  // mm; the cusps between two discs are a fraction of a micron
  static constexpr std::size_t slices = 48;
  static constexpr std::uint32_t most_flutes = 8;

  // Where the tool stands as it makes the wall.
  struct Stamp {
    Vec3 tip;
    Vec3 towards_wall;
    std::array<double, Plate::layers> bend{};  // away from the wall
  };
  struct Cut {
    Vec3 centre;  // of the bent tool
    Vec3 ahead;
    Vec3 towards_wall;
    double turn;  // 1 in up milling, where a flute turns from the wall to the front; -1 in down milling
    double feed_per_tooth;
    double tip;  // heights of the tool's tip, and of the lowest material
    double bottom;
  };

  [[nodiscard]] double radius() const { return diameter_.get() / 2; }
  [[nodiscard]] std::uint32_t flutes() const { return std::clamp(flutes_.get(), 1U, most_flutes); }

  // The plate changes a little behind the tool, which so finds the material in front as it was.
  void cut_oldest() {
    const Stamp& stamp = queue_[oldest_];
    for (std::size_t layer = 0; layer < Plate::layers; ++layer) {
      if (plate_.layer_height(layer) >= stamp.tip.z - 0.01) {
        plate_.cut_disc(layer, stamp.tip - stamp.towards_wall * stamp.bend[layer], radius());
      }
    }
    oldest_ = (oldest_ + 1) % queue_.size();
    --waiting_;
  }

  Stamp bent_tool(const Cycle& cycle) {
    const Vec3 travel{cycle.velocity.x, cycle.velocity.y, 0};
    Stamp stamp{cycle.tip, {}};
    if (rigid_.get() || norm(travel) == 0) {
      return stamp;
    }
    const Vec3 ahead = normalized(travel);
    const Vec3 left{-ahead.y, ahead.x, 0};
    const double side = wall_side(cycle.tip, ahead, left);
    stamp.towards_wall = left * side;
    // The bend takes the tool out of the material, and a growing bend also turns its path away, which thins
    // the chips.
    const double before = bend_.get();
    const double step = std::clamp(norm(cycle.tip - last_tip_), spacing, 1.0);
    const auto cut_with = [&](double bend) {
      const Vec3 heading = normalized(ahead - stamp.towards_wall * ((bend - before) / step));
      return Cut{.centre = cycle.tip - stamp.towards_wall * bend,
                 .ahead = heading,
                 .towards_wall = Vec3{-heading.y, heading.x, 0} * side,
                 .turn = cycle.spindle_speed > 0 ? side : -side,
                 .feed_per_tooth = norm(travel) * 60 / std::abs(cycle.spindle_speed) / flutes(),
                 .tip = cycle.tip.z,
                 .bottom = std::max(cycle.tip.z, plate_.bottom())};
    };
    // One secant step finds the mean bend that its own force sustains.
    constexpr double trial = 0.1;
    const double excess = mean_bend(cut_with(before)) - before;
    const double fall = excess - (mean_bend(cut_with(before + trial * excess)) - before - trial * excess);
    const double bend = before + excess * (fall * excess > 0 ? std::min(trial * excess / fall, 1.0) : trial);
    const Cut cut = cut_with(bend);
    const double unbalanced = mean_bend(cut) - bend;
    for (std::size_t layer = 0; layer < Plate::layers; ++layer) {
      stamp.bend[layer] = bend_at(cut, layer) - unbalanced;
    }
    bend_.set(bend);
    return stamp;
  }

  [[nodiscard]] double mean_bend(const Cut& cut) const {
    return (bend_at(cut, 1) + bend_at(cut, Plate::layers / 3) + bend_at(cut, 2 * Plate::layers / 3) +
            bend_at(cut, Plate::layers - 2)) /
           4;
  }

  // 1 if there is more material on the left, else -1.
  [[nodiscard]] double wall_side(const Vec3& tip, const Vec3& ahead, const Vec3& left) const {
    constexpr int samples = 32;
    const Vec3 centre{tip.x, tip.y, (std::max(tip.z, plate_.bottom()) + plate_.top()) / 2};
    double balance = 0;
    for (int n = 0; n < samples; ++n) {
      const double angle = std::numbers::pi * (n + 0.5) / samples;
      const Vec3 edge = centre + (left * std::cos(angle) + ahead * std::sin(angle)) * radius();
      balance += plate_.gap(edge) < 0 ? std::cos(angle) : 0;
    }
    return balance > 0 ? 1 : -1;
  }

  // The tool's deflection in a layer, at the instant when a flute makes the wall there.
  [[nodiscard]] double bend_at(const Cut& cut, std::size_t layer) const {
    const double z = std::max(plate_.layer_height(layer), cut.bottom);
    constexpr double full_turn = 2 * std::numbers::pi;
    const double thickness = (plate_.top() - cut.bottom) / slices;
    const double lag = std::tan(helix_.get() * full_turn / 360) / radius();  // radians for each mm of height
    const double edge_length = std::max(std::abs(lag) * radius() * thickness, 0.02);
    const double holder = cut.tip + overhang_.get();
    double moment = 0;  // force times influence, N mm³
    for (std::size_t slice = 0; slice < slices; ++slice) {
      const double height = cut.bottom + (static_cast<double>(slice) + 0.5) * thickness;
      const double nearer = holder - std::max(height, z);
      const double influence = nearer * nearer * (3 * (holder - std::min(height, z)) - nearer) / 6;
      for (std::uint32_t flute = 0; flute < flutes(); ++flute) {
        // From the wall's direction towards the front.
        const double angle = cut.turn * lag * (z - height) + full_turn * flute / flutes();
        const double sin = std::sin(angle);
        if (sin <= 0) {
          continue;
        }
        const double cos = std::cos(angle);
        Vec3 edge = cut.centre + (cut.towards_wall * cos + cut.ahead * sin) * radius();
        edge.z = height;
        const double engaged = std::clamp(0.5 - plate_.gap(edge) / edge_length, 0.0, 1.0);
        if (engaged > 0) {
          const double force = engaged * thickness * specific_force_.get() *
                               std::pow(cut.feed_per_tooth * sin, 1 - force_exponent_.get());
          moment += force * (radial_ratio_.get() * cos - cut.turn * sin) * influence;
        }
      }
    }
    // A fluted shank bends like a round bar of 80% of its diameter.
    const double core = 0.8 * diameter_.get();
    const double bend = moment / (modulus_.get() * std::numbers::pi * core * core * core * core / 64);
    return std::isfinite(bend) ? std::clamp(bend, -radius(), radius()) : 0;
  }

  hal::Vec3Pins low_;
  hal::Vec3Pins high_;
  hal::Pin<bool> renew_;
  hal::Pin<bool> rigid_;
  hal::Pin<double> diameter_;
  hal::Pin<std::uint32_t> flutes_;
  hal::Pin<double> helix_;
  hal::Pin<double> overhang_;
  hal::Pin<double> modulus_;
  hal::Pin<double> specific_force_;
  hal::Pin<double> force_exponent_;
  hal::Pin<double> radial_ratio_;
  hal::Vec3Pins query_;
  hal::Pin<double> gap_;
  hal::Pin<double> bend_;

  Plate plate_;
  bool renewing_ = false;
  double ball_radius_ = 0;
  Vec3 last_tip_;
  std::array<Stamp, 16> queue_{};
  std::size_t oldest_ = 0;
  std::size_t waiting_ = 0;
};

const Registration<EndMill> end_mill_registration;

}  // namespace
}  // namespace trammel::simplant

// A bar in a lathe's chuck, the tools that cut it with errors, and the gauges that touch it. See simplant(9).

#include <algorithm>
#include <array>
#include <numbers>

#include "hal_components/simplant/random.h"
#include "hal_components/simplant/turned_surface.h"

namespace trammel::simplant {
namespace {

class Lathe : public Part {
 public:
  explicit Lathe(hal::Instance& hal)
      : chuck_(hal.input_xyz("lathe.chuck")),
        diameter_(hal.input<double>("lathe.stock-diameter")),
        bore_(hal.input<double>("lathe.stock-bore")),
        length_(hal.input("lathe.stock-length", 65.0)),
        new_stock_(hal.in_out("lathe.new-stock", true)),
        heating_(hal.input<double>("lathe.heating")),
        heating_length_(hal.input("lathe.heating-length", 25.0)),
        wear_(hal.input<double>("lathe.wear")),
        bending_(hal.input<double>("lathe.bending")),
        chatter_(hal.input<double>("lathe.chatter")),
        wavelength_(hal.input("lathe.chatter-wavelength", 4.3)),
        gauge_(hal.output<double>("lathe.gauge")),
        gauge_mounting_(hal.input<double>("lathe.gauge-mounting")),
        gauge_delay_(hal.input<double>("lathe.gauge-delay")),
        gauge_noise_(hal.input<double>("lathe.gauge-noise")),
        crashed_(hal.in_out<bool>("lathe.crashed")),
        query_z_(hal.input<double>("lathe.query-z")),
        query_inside_(hal.input<bool>("lathe.query-inside")),
        query_diameter_(hal.output<double>("lathe.query-diameter")),
        query_form_(hal.output<double>("lathe.query-form")) {}

  void update(const Cycle& cycle) override {
    if (!(diameter_.get() > 0)) {
      return;
    }
    if (new_stock_.get()) {
      outside_.renew(diameter_.get() / 2, length_.get());
      inside_.renew(-bore_.get() / 2, bore_.get() > 0 ? length_.get() : TurnedSurface::back);
      cut_length_ = 0;
      new_stock_.set(false);
    }
    const Vec3 tip = cycle.tip - chuck_.get();
    const bool inside = cycle.tool == boring_bar || cycle.tool == bore_gauge;
    TurnedSurface& surface = inside ? inside_ : outside_;
    const Vec3 at{inside ? -tip.x : tip.x, 0, tip.z};
    if (cycle.spindle_speed == 0) {
      warmth_ *= std::exp(-cycle.period / cooling_time);
    } else if (cycle.tool == turning_tool || cycle.tool == boring_bar) {
      cut(surface, at, {inside ? -cycle.velocity.x : cycle.velocity.x, 0, cycle.velocity.z}, cycle.period);
    }
    const bool gauging = cycle.tool == shaft_gauge || cycle.tool == bore_gauge;
    report_gauge(gauging ? pressed_in(surface, at, cycle.spindle_speed != 0) : 0, cycle.period);

    const TurnedSurface& asked = query_inside_.get() ? inside_ : outside_;
    const auto diameter = [](double height) {
      return height == TurnedSurface::air ? 0 : 2 * std::abs(height);
    };
    query_diameter_.set(diameter(asked.height(query_z_.get())));
    query_form_.set(diameter(asked.form(query_z_.get())));
  }

  [[nodiscard]] Surface nearest(const Vec3& point) const override {
    constexpr double reach = 4;
    const Vec3 at = point - chuck_.get();
    if (!(diameter_.get() > 0) || at.x > diameter_.get() / 2 + reach) {
      return {diameter_.get() > 0 ? reach : Surface().distance};
    }
    if (at.x < -inside_.height(std::min(at.z, length_.get() - TurnedSurface::slice)) && bore_.get() > 0) {
      const Surface wall = inside_.nearest(at.z, -at.x, reach);
      return {wall.distance, {-wall.normal.x, 0, wall.normal.z}};
    }
    return outside_.nearest(at.z, at.x, reach);
  }

 private:
  // Tool numbers, as in the simulated lathe's tool table.
  static constexpr int turning_tool = 1;
  static constexpr int boring_bar = 2;
  static constexpr int bore_gauge = 8;
  static constexpr int shaft_gauge = 9;
  static constexpr double nose_radius = 0.8;
  static constexpr double ball_radius = 3.175 / 2;
  static constexpr double body_width = 4.9;
  static constexpr double gauge_travel = 1.5;
  static constexpr double cooling_time = 0.1;  // s; short, so that a quick simulation starts each pass cold

  // `tip` is the corner that the tool was touched off by, with its height as x. Heat and wear go by the
  // length cut, so that the error does not depend on how fast the simulation is fed.
  void cut(TurnedSurface& surface, const Vec3& tip, const Vec3& velocity, double period) {
    const Vec3 centre = tip + Vec3{nose_radius, 0, nose_radius};
    const double ahead = surface.height(centre.z + std::copysign(nose_radius + 0.1, velocity.z));
    const double depth = std::clamp(std::max(ahead, surface.height(centre.z)) - tip.x, 0.0, 1.0);
    if (depth > 0.05) {
      const double travel = norm(velocity) * period;
      cut_length_ += travel;
      warmth_ += (1 - warmth_) * (1 - std::exp(-travel / std::max(heating_length_.get(), 0.1)));
      load_ = depth;
    }
    const double overhang = std::max(centre.z, 0.0) / std::max(length_.get(), 1.0);
    const double error = -heating_.get() * warmth_ + wear_.get() * cut_length_ / 1000 +
                         bending_.get() * load_ * overhang * overhang * overhang;
    // The phase follows the diameter, so that no pass repeats the ripple of the one before.
    const double phase = 2 * std::numbers::pi * centre.z / std::max(wavelength_.get(), 0.1) + tip.x;
    for (const double share : {0.75, 0.5, 0.25, 0.0}) {
      const Vec3 passed = centre - velocity * (period * share);
      surface.cut(passed.z, passed.x + error / 2, nose_radius, chatter_.get() / 2 * std::sin(phase));
    }
  }

  double pressed_in(const TurnedSurface& surface, const Vec3& at, bool spinning) {
    const double centre = at.x + gauge_mounting_.get();
    const double pressed = std::max(surface.resting_height(at.z, ball_radius) - centre, 0.0);
    const bool body_hits = surface.highest_near(at.z, body_width / 2) > centre + pressed + 0.25;
    if (pressed > gauge_travel || body_hits || (spinning && pressed > 0)) {
      crashed_.set(true);
    }
    return pressed;
  }

  void report_gauge(double pressed, double period) {
    newest_ = (newest_ + 1) % history_.size();
    history_[newest_] = pressed;
    const double cycles = std::fmin(std::fmax(std::round(gauge_delay_.get() / period), 0), 255);
    gauge_.set(history_[(newest_ + history_.size() - static_cast<std::size_t>(cycles)) % history_.size()] +
               gauge_noise_.get() * random_.gaussian());
  }

  TurnedSurface outside_;
  TurnedSurface inside_;
  double warmth_ = 0;  // of the tool, from 0 to 1
  double cut_length_ = 0;
  double load_ = 0;
  std::array<double, 256> history_{};
  std::size_t newest_ = 0;
  Random random_{1};

  hal::Vec3Pins chuck_;
  hal::Pin<double> diameter_;
  hal::Pin<double> bore_;
  hal::Pin<double> length_;
  hal::Pin<bool> new_stock_;
  hal::Pin<double> heating_;
  hal::Pin<double> heating_length_;
  hal::Pin<double> wear_;
  hal::Pin<double> bending_;
  hal::Pin<double> chatter_;
  hal::Pin<double> wavelength_;
  hal::Pin<double> gauge_;
  hal::Pin<double> gauge_mounting_;
  hal::Pin<double> gauge_delay_;
  hal::Pin<double> gauge_noise_;
  hal::Pin<bool> crashed_;
  hal::Pin<double> query_z_;
  hal::Pin<bool> query_inside_;
  hal::Pin<double> query_diameter_;
  hal::Pin<double> query_form_;
};

const Registration<Lathe> lathe_registration;

}  // namespace
}  // namespace trammel::simplant

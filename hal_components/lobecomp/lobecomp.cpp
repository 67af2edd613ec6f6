// lobecomp: shifts the feedback that motion sees, in the one cycle in which it latches a G38 result.

#include <numbers>
#include <string>
#include <vector>

#include "hal_components/coordinates.h"
#include "hal_components/hal_module.h"
#include "hal_components/machine_units.h"
#include "hal_components/table_port.h"
#include "realtime/probe_latch.h"

TRAMMEL_HAL_ARGUMENT(coordinates)
TRAMMEL_HAL_ARGUMENT(units)
TRAMMEL_HAL_ARGUMENT(store)

namespace trammel::lobecomp {
namespace {

constexpr std::int32_t probing_motion = 5;     // of motion.motion-type
constexpr double fastest_measuring_speed = 4;  // mm/s; a faster touch only searches
constexpr double seconds_between_messages = 60;

struct Joint {
  Joint(hal::Instance& hal, const std::string& prefix, std::size_t axis_index)
      : axis(axis_index),
        position(hal.input<double>(prefix + "pos-cmd")),
        command(hal.input<double>(prefix + "motor-pos-cmd")),
        error_limit(hal.input<double>(prefix + "f-error-lim")),
        feedback_in(hal.input<double>(prefix + "motor-pos-fb-in")),
        feedback_out(hal.output<double>(prefix + "motor-pos-fb-out")) {}

  std::size_t axis;
  hal::Pin<double> position;
  hal::Pin<double> command;
  hal::Pin<double> error_limit;
  hal::Pin<double> feedback_in;
  hal::Pin<double> feedback_out;
};

class Lobecomp {
 public:
  explicit Lobecomp(hal::Instance& hal)
      : name_(hal.name()),
        mm_(hal::millimetres_per_unit(hal, units_argument)),
        joints_(hal::linear_joints<Joint>(hal, coordinates_argument)),
        port_(hal, store_argument),
        enable_(hal.input<bool>("enable", true)),
        probe_in_(hal.input<bool>("probe-in")),
        probe_out_(hal.output<bool>("probe-out")),
        motion_type_(hal.input<std::int32_t>("motion-type")),
        tool_(hal.input<std::int32_t>("tool-number")),
        probe_tool_(hal.input<std::int32_t>("probe-tool", -1)),
        whole_(hal.input<bool>("whole-pretravel")),
        reference_feed_(hal.input<double>("reference-feed")),
        angle_(hal.input<double>("spindle-angle")),
        angle_scale_(hal.input("spindle-angle-scale", 1.0)),
        max_correction_(hal.input("max-correction", 0.5 / mm_)),
        active_(hal.output<bool>("active")),
        tool_mapped_(hal.output<std::int32_t>("tool-mapped", -1)),
        limited_(hal.output<bool>("limited")),
        fault_(hal.output<bool>("fault")),
        trips_(hal.output<std::uint32_t>("trips")),
        trip_feed_(hal.output<double>("trip-feed")),
        largest_(hal.output<double>("largest-correction")),
        period_(hal.output<double>("servo-period")),
        raw_(hal.output_xyz("raw")),
        corrected_(hal.output_xyz("corrected")),
        correction_(hal.output_xyz("correction")) {
    for (const Joint& joint : joints_) {
      states_.push_back({joint.axis});
    }
    hal.output("mm-per-unit", mm_);
    hal.function<&Lobecomp::feedback>("feedback", this);
  }

  // Before motion-controller. The probe's signal passes through, so both see the same sample of it.
  [[gnu::flatten]] void feedback(double period) {
    port_.poll();
    const rt::ProbeTable& table = port_.table();
    const std::int64_t probe_tool = probe_tool_.get() >= 0 ? probe_tool_.get() : table.tool;
    const rt::LatchInputs in{
        .active = enable_.get() && table.trip.mapped != 0 && probe_tool >= 0 && tool_.get() == probe_tool,
        .probing = motion_type_.get() == probing_motion,
        .signal = probe_in_.get(),
        .settings = {whole_.get(), reference_feed_.get() * mm_ / 60,
                     angle_.get() * angle_scale_.get() * (std::numbers::pi / 180)},
        .max_correction = max_correction_.get(),
        .mm_per_unit = mm_};
    for (std::size_t i = 0; i < joints_.size(); ++i) {
      states_[i].position = joints_[i].position.get();
      states_[i].motor_command = joints_[i].command.get();
      states_[i].error_limit = joints_[i].error_limit.get();
      states_[i].feedback = joints_[i].feedback_in.get();
    }
    if (const std::optional<rt::Trip> trip = latch_.update(table, in, states_, period)) {
      show(*trip);
    }
    for (std::size_t i = 0; i < joints_.size(); ++i) {
      joints_[i].feedback_out.set(states_[i].feedback);
    }
    probe_out_.set(in.signal);
    quiet_for_ -= period;
    active_.set(in.active);
    tool_mapped_.set(static_cast<std::int32_t>(probe_tool));
    fault_.set(bad_input_ || port_.refused());
    largest_.set((whole_.get() ? table.largest_whole : table.largest_variation) * units_);
    period_.set(period);
    port_.set_limit(in.max_correction * mm_);
  }

 private:
  void show(const rt::Trip& trip) {
    bad_input_ = trip.bad_input;
    raw_.set(trip.raw);
    corrected_.set(trip.raw + trip.correction);
    correction_.set(trip.correction);
    trip_feed_.set(trip.speed * 60);
    limited_.set(trip.limited);
    trips_.set(trips_.get() + 1);
    if (trip.limited && trip.speed * mm_ <= fastest_measuring_speed && quiet_for_ <= 0) {
      quiet_for_ = seconds_between_messages;
      hal::tell_operator(name_, "a touch was only partly corrected. Raise MIN_FERROR, or max-correction");
    }
  }

  std::string name_;
  double mm_;               // in a machine unit
  double units_ = 1 / mm_;  // in a millimetre
  std::vector<Joint> joints_;
  hal::TablePort<rt::ProbeTable> port_;
  std::vector<rt::LatchJoint> states_;
  rt::ProbeLatch latch_;
  bool bad_input_ = false;
  double quiet_for_ = 0;  // s

  hal::Pin<bool> enable_;
  hal::Pin<bool> probe_in_;
  hal::Pin<bool> probe_out_;
  hal::Pin<std::int32_t> motion_type_;
  hal::Pin<std::int32_t> tool_;
  hal::Pin<std::int32_t> probe_tool_;
  hal::Pin<bool> whole_;
  hal::Pin<double> reference_feed_;
  hal::Pin<double> angle_;
  hal::Pin<double> angle_scale_;
  hal::Pin<double> max_correction_;

  hal::Pin<bool> active_;
  hal::Pin<std::int32_t> tool_mapped_;
  hal::Pin<bool> limited_;
  hal::Pin<bool> fault_;
  hal::Pin<std::uint32_t> trips_;
  hal::Pin<double> trip_feed_;
  hal::Pin<double> largest_;
  hal::Pin<double> period_;
  hal::Vec3Pins raw_;
  hal::Vec3Pins corrected_;
  hal::Vec3Pins correction_;
};

}  // namespace
}  // namespace trammel::lobecomp

TRAMMEL_HAL_MODULE(lobecomp, trammel::lobecomp::Lobecomp)

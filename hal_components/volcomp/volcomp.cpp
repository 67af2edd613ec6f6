// volcomp: pins around rt::Compensator. Pins are in machine units; everything inside is mm.

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "hal_components/coordinates.h"
#include "hal_components/hal_module.h"
#include "hal_components/machine_units.h"
#include "hal_components/table_port.h"
#include "realtime/compensator.h"

TRAMMEL_HAL_ARGUMENT(coordinates)
TRAMMEL_HAL_ARGUMENT(units)
TRAMMEL_HAL_ARGUMENT(store)

namespace trammel::volcomp {
namespace {

// Adds to a signal on its way between motion and a drive. It passes on nothing that is not finite.
struct Splice {
  Splice(hal::Instance& hal, const std::string& name)
      : in(hal.input<double>(name + "-in")), out(hal.output<double>(name + "-out")) {}

  [[nodiscard]] bool add(double offset) const {
    const double sum = in.get() + offset;
    const bool sound = std::isfinite(sum);
    if (sound) {
      out.set(sum);
    }
    return sound;
  }

  hal::Pin<double> in;
  hal::Pin<double> out;
};

struct Joint {
  Joint(hal::Instance& hal, const std::string& prefix, std::size_t axis_index)
      : axis(axis_index),
        position(hal.input<double>(prefix + "pos-cmd")),
        homed(hal.input<bool>(prefix + "homed")),
        motor_offset(hal.input<double>(prefix + "motor-offset")),
        command(hal, prefix + "motor-pos-cmd"),
        feedback(hal, prefix + "motor-pos-fb"),
        velocity(hal, prefix + "vel-cmd"),
        offset(hal.output<double>(prefix + "offset")),
        offset_velocity(hal.output<double>(prefix + "offset-vel")) {}

  std::size_t axis;
  hal::Pin<double> position;
  hal::Pin<bool> homed;
  hal::Pin<double> motor_offset;
  Splice command;
  Splice feedback;
  Splice velocity;
  hal::Pin<double> offset;
  hal::Pin<double> offset_velocity;
  double last_motor_offset = 0;
  double applied = 0;  // machine units
};

struct SensorPins {
  hal::Pin<double> reading;
  hal::Pin<double> used;
  hal::Pin<bool> fault;
};

std::array<bool, 3> axes_of(const std::vector<Joint>& joints) {
  std::array<bool, 3> present{};
  for (const Joint& joint : joints) {
    present[joint.axis] = true;
  }
  return present;
}

class Volcomp {
 public:
  explicit Volcomp(hal::Instance& hal)
      : mm_(hal::millimetres_per_unit(hal, units_argument)),
        joints_(hal::linear_joints<Joint>(hal, coordinates_argument)),
        compensator_(axes_of(joints_)),
        enable_(hal.input<bool>("enable", true)),
        machine_on_(hal.input<bool>("machine-on")),
        tool_(hal.input_xyz("tool-offset")),
        drift_(hal.input_xyz("drift")),
        scale_(hal.input_xyz("scale")),
        squareness_{hal.input<double>("squareness-xy"), hal.input<double>("squareness-yz"),
                    hal.input<double>("squareness-zx")},
        max_offset_(hal.input("max-offset", in_.limits.size / mm_)),
        max_velocity_(hal.input("max-velocity", in_.limits.velocity / mm_)),
        max_acceleration_(hal.input("max-acceleration", in_.limits.acceleration / mm_)),
        lowest_(hal.input("temperature-min", in_.sensor_limits.lowest)),
        highest_(hal.input("temperature-max", in_.sensor_limits.highest)),
        max_jump_(hal.input("temperature-max-jump", in_.sensor_limits.max_jump)),
        filter_time_(hal.input("temperature-filter-time", in_.sensor_limits.filter_time)),
        reset_sensors_(hal.input<bool>("temperature-reset")),
        offset_(hal.output_xyz("offset")),
        active_(hal.output<bool>("active")),
        settled_(hal.output<bool>("settled")),
        limited_(hal.output<bool>("limited")),
        fault_(hal.output<bool>("fault")),
        fault_code_(hal.output<std::uint32_t>("fault-code")),
        port_(hal, store_argument) {
    hal.output("mm-per-unit", mm_);
    for (std::size_t i = 0; i < sensors_.size(); ++i) {
      const std::string name = "temperature-" + std::to_string(i);
      sensors_[i] = {hal.input<double>(name), hal.output<double>(name + "-used"),
                     hal.output<bool>(name + "-fault")};
    }
    hal.function<&Volcomp::feedback>("feedback", this);
    hal.function<&Volcomp::command>("command", this);
  }

  // Before motion-controller: the motor is where last cycle's offset put it.
  void feedback(double /*period*/) {
    feedback_sound_ = true;
    for (const Joint& joint : joints_) {
      feedback_sound_ = joint.feedback.add(-joint.applied) && feedback_sound_;
    }
  }

  // After motion-controller. As one stretch of code, it takes fewer cache misses.
  [[gnu::flatten]] void command(double period) {
    if (port_.poll()) {
      compensator_.table_changed(port_.table());
    }
    const std::size_t turn = compensator_.due_sensor();
    read_joints();
    read_controls();
    read_settings(turn);
    in_.temperatures[turn] = sensors_[turn].reading.get();
    const rt::CompensatorOutputs& out = compensator_.update(port_.table(), in_, period);
    write_status(out, write_joints(out));
    sensors_[turn].used.set(compensator_.sensor(turn).temperature());
    sensors_[turn].fault.set(compensator_.sensor(turn).fault());
  }

 private:
  // Backwards, so that of a gantry's two joints the first gives the position.
  void read_joints() {
    in_.homed = true;
    in_.found_home = {};
    for (auto joint = joints_.rbegin(); joint != joints_.rend(); ++joint) {
      in_.position[joint->axis] = joint->position.get() * mm_;
      in_.homed = in_.homed && joint->homed.get();
      const double motor_offset = joint->motor_offset.get();
      if (std::islessgreater(motor_offset, joint->last_motor_offset)) {
        in_.found_home[joint->axis] = true;
        joint->last_motor_offset = motor_offset;
      }
    }
  }

  void read_controls() {
    in_.enable = enable_.get();
    in_.machine_on = machine_on_.get();
    in_.tool = tool_.get() * mm_;
    // On the edge only: a pin left true must not switch the guard off.
    const bool reset = reset_sensors_.get();
    in_.reset_sensors = reset && !was_reset_;
    was_reset_ = reset;
  }

  // The pins that seldom change take turns, over eight cycles, which keeps each cycle short.
  void read_settings(std::size_t turn) {
    switch (turn) {
      case 0:
        in_.sensor_limits = {lowest_.get(), highest_.get(), max_jump_.get(), filter_time_.get()};
        break;
      case 2:
        in_.limits = {max_offset_.get() * mm_, max_velocity_.get() * mm_, max_acceleration_.get() * mm_};
        break;
      case 3:
        port_.set_limit(compensator_.limits().size);
        break;
      case 4:
        in_.trim.drift = drift_.get() * mm_;
        break;
      case 5:
        in_.trim.expansion = scale_.get();
        break;
      case 6:
        in_.trim.squareness = squareness_.get();
        break;
      default:
        break;
    }
  }

  // False if a motor's signal is not finite.
  bool write_joints(const rt::CompensatorOutputs& out) {
    const Vec3 offset = out.offset * units_;
    bool sound = feedback_sound_;
    for (Joint& joint : joints_) {
      const double velocity = out.velocity[joint.axis] * units_;
      joint.applied = offset[joint.axis];
      joint.offset.set(joint.applied);
      joint.offset_velocity.set(velocity);
      sound = joint.command.add(joint.applied) && sound;
      if (!joint.velocity.add(velocity)) {
        joint.velocity.out.set(0);
        sound = false;
      }
    }
    offset_.set(offset);
    return sound;
  }

  void write_status(const rt::CompensatorOutputs& out, bool motors_sound) {
    const std::uint32_t faults =
        out.faults | (motors_sound ? 0 : rt::fault::motor) | (port_.refused() ? rt::fault::table : 0);
    active_.set(out.active);
    settled_.set(out.settled);
    limited_.set(out.limited);
    fault_.set(faults != 0);
    fault_code_.set(faults);
  }

  double mm_;               // in a machine unit
  double units_ = 1 / mm_;  // in a millimetre
  std::vector<Joint> joints_;
  rt::CompensatorInputs in_;
  rt::Compensator compensator_;
  bool feedback_sound_ = true;
  bool was_reset_ = false;

  hal::Pin<bool> enable_;
  hal::Pin<bool> machine_on_;
  hal::Vec3Pins tool_;
  hal::Vec3Pins drift_;
  hal::Vec3Pins scale_;
  hal::Vec3Pins squareness_;
  hal::Pin<double> max_offset_;
  hal::Pin<double> max_velocity_;
  hal::Pin<double> max_acceleration_;
  std::array<SensorPins, rt::max_sensors> sensors_;
  hal::Pin<double> lowest_;
  hal::Pin<double> highest_;
  hal::Pin<double> max_jump_;
  hal::Pin<double> filter_time_;
  hal::Pin<bool> reset_sensors_;

  hal::Vec3Pins offset_;
  hal::Pin<bool> active_;
  hal::Pin<bool> settled_;
  hal::Pin<bool> limited_;
  hal::Pin<bool> fault_;
  hal::Pin<std::uint32_t> fault_code_;
  hal::TablePort<rt::ErrorTable> port_;  // last, since its tables would part the members above
};

}  // namespace
}  // namespace trammel::volcomp

TRAMMEL_HAL_MODULE(volcomp, trammel::volcomp::Volcomp)

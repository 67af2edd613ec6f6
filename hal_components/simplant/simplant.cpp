// simplant: a virtual machine that stands where the drives and the probe would. Motor pins are in
// machine units, and all others in mm and radians.

#include <cctype>
#include <numbers>
#include <string>
#include <vector>

#include "hal_components/hal_module.h"
#include "hal_components/machine_units.h"
#include "hal_components/simplant/bodies.h"
#include "hal_components/simplant/drive.h"
#include "hal_components/simplant/structure.h"
#include "hal_components/simplant/stylus.h"

TRAMMEL_HAL_ARGUMENT(coordinates)
TRAMMEL_HAL_ARGUMENT(chain)
TRAMMEL_HAL_ARGUMENT(units)

namespace trammel::simplant {

class Plant {
 public:
  explicit Plant(hal::Instance& hal)
      : structure_(hal, hal.argument(chain_argument, "XYZ")),
        bodies_(hal),
        stylus_(hal),
        tool_(hal.input<std::int32_t>("tool-number")),
        probe_tool_(hal.input<std::int32_t>("probe-tool", 99)),
        tool_size_(hal.input_xyz("tool-offset")),
        spindle_speed_(hal.input<double>("spindle-speed")),
        spindle_turned_(hal.input<double>("spindle-turned")),
        spindle_revs_(hal.output<double>("spindle-revs")),
        probe_(hal.output<bool>("probe")),
        tip_(hal.output_xyz("tip")),
        error_(hal.output_xyz("error")),
        query_(hal.input_xyz("query")),
        query_error_(hal.output_xyz("query-error")),
        cycles_(hal.output<std::uint32_t>("cycles")) {
    const double mm = hal::millimetres_per_unit(hal, units_argument);
    for (const char letter : hal.argument(coordinates_argument, "XYZ")) {
      const std::size_t axis = std::string_view("XYZ").find(static_cast<char>(std::toupper(letter)));
      const std::string prefix = "joint." + std::to_string(joints_.size()) + ".";
      joints_.push_back({axis, Drive(hal, prefix, axis < 3 ? mm : 1)});
    }
    for (const PartMaker make : part_makers()) {
      parts_.push_back(own_parts_.emplace_back(make(hal)).get());
    }
    hal.function<&Plant::update>("update", this);
  }

  void update(double period) {
    Distortion added;
    for (const Part* part : parts_) {
      added = added + part->distortion();
    }
    structure_.update(added);
    move(period);
    for (Part* part : parts_) {
      part->update(cycle_);
    }
    const bool touched = cycle_.probe_in_spindle && stylus_.touch(cycle_, parts_);
    const Vec3 tool_end = cycle_.tip - Vec3{0, 0, cycle_.probe_in_spindle ? cycle_.ball_radius : 0};
    probe_.set(touched || bodies_.presses_setter(tool_end));
    query_error_.set(true_position(query_.get()) - query_.get());
    cycles_.set(cycles_.get() + 1);
  }

 private:
  struct Joint {
    std::size_t axis;  // past 2 for a joint that is not X, Y or Z
    Drive drive;
  };

  // Of the tip, plus the tool's offset: what a perfect machine would make equal to `slides`.
  [[nodiscard]] Vec3 true_position(const Vec3& slides) const {
    const Vec3 tool = tool_size_.get();
    return structure_.locate(slides, -tool) + tool;
  }

  void move(double period) {
    // A gantry stands midway between its two joints.
    Vec3 slides;
    Vec3 target;
    Vec3 count;
    for (auto& [axis, drive] : joints_) {
      drive.update();
      if (axis < 3) {
        count[axis] += 1;
        slides[axis] += (drive.slide() - slides[axis]) / count[axis];
        target[axis] += (drive.target() - target[axis]) / count[axis];
      }
    }
    const Vec3 position = true_position(slides);
    const Vec3 tip = position - tool_size_.get();
    tip_.set(tip);
    error_.set(position - target);
    spindle_revs_.set(spindle_revs_.get() + spindle_speed_.get() / 60 * period);
    cycle_ = {.period = period,
              .slides = slides,
              .tip = tip,
              .velocity = cycles_.get() > 0 ? (tip - cycle_.tip) / period : Vec3{},
              .ball_radius = stylus_.ball_radius(),
              .spindle_speed = spindle_speed_.get(),
              .spindle_angle = 2 * std::numbers::pi * spindle_revs_.get() + spindle_turned_.get(),
              .tool = tool_.get(),
              .probe_in_spindle = tool_.get() == 0 || tool_.get() == probe_tool_.get()};
  }

  Structure structure_;
  Bodies bodies_;
  Stylus stylus_;
  std::vector<Joint> joints_;
  std::vector<std::unique_ptr<Part>> own_parts_;
  std::vector<Part*> parts_{&bodies_};
  Cycle cycle_;

  hal::Pin<std::int32_t> tool_;
  hal::Pin<std::int32_t> probe_tool_;
  hal::Vec3Pins tool_size_;
  hal::Pin<double> spindle_speed_;
  hal::Pin<double> spindle_turned_;
  hal::Pin<double> spindle_revs_;
  hal::Pin<bool> probe_;
  hal::Vec3Pins tip_;
  hal::Vec3Pins error_;
  hal::Vec3Pins query_;
  hal::Vec3Pins query_error_;
  hal::Pin<std::uint32_t> cycles_;
};

}  // namespace trammel::simplant

TRAMMEL_HAL_MODULE(simplant, trammel::simplant::Plant)

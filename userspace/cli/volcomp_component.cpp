#include <array>

#include "cli/table_components.h"
#include "cli/thermal_summary.h"
#include "machine/volcomp_table.h"
#include "realtime/compensator.h"

namespace trammel::cli {
namespace {

// The pins of one instance, in words and in mm.
class VolcompStatus {
 public:
  VolcompStatus(const machine::HalClient& hal, const std::string& instance)
      : hal_(hal), prefix_(instance + "."), mm_(hal.get(prefix_ + "mm-per-unit")) {}

  void add_to(Summary& summary) const {
    summary.text("state", state()).error("offset", hal_.get_xyz(prefix_ + "offset") * mm_);
    summary.length("max_offset", hal_.get(prefix_ + "max-offset") * mm_);
    add_trims(summary);
    add_temperatures(summary);
    summary.texts("faults", faults());
  }

 private:
  [[nodiscard]] bool bit(const std::string& pin) const { return hal_.get_bit(prefix_ + pin); }

  [[nodiscard]] std::string state() const {
    constexpr int max_joints = 16;
    if (bit("active")) {
      return bit("limited") ? "active, and held at max-offset" : "active";
    }
    if (!bit("enable")) {
      return "disabled";
    }
    if (!bit("machine-on")) {
      return hal_.linked(prefix_ + "machine-on") ? "machine off" : "the machine-on pin is not wired";
    }
    for (int joint = 0; joint < max_joints; ++joint) {
      const std::string pin = fmt::format("joint.{}.homed", joint);
      if (hal_.has(prefix_ + pin) && !bit(pin)) {
        return hal_.linked(prefix_ + pin) ? fmt::format("joint {} is not homed", joint)
                                          : "the " + pin + " pin is not wired";
      }
    }
    return bit("fault") ? "stopped by a fault" : "not running";
  }

  void add_trims(Summary& summary) const {
    const rt::ThermalTerms trims{hal_.get_xyz(prefix_ + "drift") * mm_,
                                 hal_.get_xyz(prefix_ + "scale"),
                                 {hal_.get(prefix_ + "squareness-xy"), hal_.get(prefix_ + "squareness-yz"),
                                  hal_.get(prefix_ + "squareness-zx")}};
    if (trims != rt::ThermalTerms{}) {
      summary.group("trims", thermal_summary(trims));
    }
  }

  void add_temperatures(Summary& summary) const {
    std::vector<Summary> rows;
    for (std::size_t input = 0; input < rt::max_sensors; ++input) {
      const std::string pin = fmt::format("{}temperature-{}", prefix_, input);
      if (hal_.linked(pin) || hal_.get(pin) != 0) {
        rows.push_back(Summary()
                           .count("input", input)
                           .number("reading", hal_.get(pin), 2, "°C")
                           .number("used", hal_.get(pin + "-used"), 2, "°C")
                           .flag("frozen", hal_.get_bit(pin + "-fault")));
      }
    }
    if (!rows.empty()) {
      summary.table("temperatures", rows);
    }
  }

  [[nodiscard]] std::vector<std::string> faults() const {
    constexpr std::array<std::pair<std::uint32_t, const char*>, 6> meanings{{
        {rt::fault::input, "a position, tool offset or trim pin is not a number"},
        {rt::fault::setting, "max-offset, max-velocity or max-acceleration is out of range"},
        {rt::fault::table, "the last table offered was damaged"},
        {rt::fault::temperature, "a temperature sensor is frozen"},
        {rt::fault::homing, "a joint found home before its offset had gone: home again"},
        {rt::fault::motor, "a motor command or feedback is not a number"},
    }};
    const auto code = static_cast<std::uint32_t>(hal_.get(prefix_ + "fault-code"));
    std::vector<std::string> words;
    for (const auto& [fault, meaning] : meanings) {
      if ((code & fault) != 0) {
        words.emplace_back(meaning);
      }
    }
    return words;
  }

  const machine::HalClient& hal_;
  std::string prefix_;
  double mm_;  // in a machine unit
};

const bool volcomp_registered =
    register_component({"machine", machine::volcomp_tables,
                        [](const machine::HalClient& hal, const std::string& instance, Summary& summary) {
                          VolcompStatus(hal, instance).add_to(summary);
                        }});

}  // namespace
}  // namespace trammel::cli

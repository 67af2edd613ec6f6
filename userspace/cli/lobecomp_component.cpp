#include "cli/table_components.h"
#include "probe/table.h"

namespace trammel::cli {
namespace {

std::string lobecomp_state(const machine::HalClient& hal, const std::string& prefix) {
  for (const char* pin : {"probe-in", "probe-out", "motion-type"}) {
    if (!hal.linked(prefix + pin)) {
      return fmt::format("the {} pin is not wired", pin);
    }
  }
  if (hal.get_bit(prefix + "active")) {
    return "active";
  }
  if (!hal.get_bit(prefix + "table-loaded")) {
    return "no map";
  }
  if (!hal.get_bit(prefix + "enable")) {
    return "disabled";
  }
  const double probe_tool = hal.get(prefix + "tool-mapped");
  return probe_tool < 0 ? "idle: the map names no tool, so set the probe-tool pin"
                        : fmt::format("idle: the probe is tool {}, and tool {} is in the spindle", probe_tool,
                                      hal.get(prefix + "tool-number"));
}

void add_lobecomp_status(const machine::HalClient& hal, const std::string& instance, Summary& summary) {
  const std::string prefix = instance + ".";
  const double mm = hal.get(prefix + "mm-per-unit");
  std::vector<std::string> faults;
  if (hal.get_bit(prefix + "limited")) {
    faults.emplace_back("the last correction was cut short by MIN_FERROR or max-correction");
  }
  if (hal.get_bit(prefix + "fault")) {
    faults.emplace_back("the last map offered was damaged, or a pin was not a number at the last trip");
  }
  summary.text("state", lobecomp_state(hal, prefix))
      .text("removes",
            hal.get_bit(prefix + "whole-pretravel") ? "the whole pre-travel" : "only the variation")
      .error("largest_correction", hal.get(prefix + "largest-correction") * mm)
      .error("last_correction", hal.get_xyz(prefix + "correction") * mm)
      .texts("faults", faults);
}

const bool lobecomp_registered = register_component({"probe", probe::lobecomp_tables, add_lobecomp_status});

}  // namespace
}  // namespace trammel::cli

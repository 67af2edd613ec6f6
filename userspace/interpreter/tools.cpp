#include "interpreter/tools.h"

#include <algorithm>
#include <canon.hh>
#include <vector>

#include "interpreter/recorder.h"
#include "interpreter/units.h"

namespace trammel::interpreter {
namespace {

using gcode::protocol::ToolEntry;

/// Index 0 is a copy of the tool in the spindle, as with a tool changer that is not random.
struct ToolStore {
  std::vector<ToolEntry> entries{ToolEntry{.number = -1, .pocket = -1}};
  ToolEntry unlisted{};
  int loaded = 0;
  int selected = -1;

  [[nodiscard]] bool holds(int index) const { return index >= 0 && index < std::ssize(entries); }
  ToolEntry& at(int index) { return entries.at(static_cast<std::size_t>(index)); }

  int find(int number) {
    const auto found = std::find_if(entries.begin() + 1, entries.end(),
                                    [number](const ToolEntry& entry) { return entry.number == number; });
    const auto index = static_cast<int>(found - entries.begin());
    if (number == 0 || found != entries.end()) {
      return number == 0 ? 0 : index;
    }
    if (!recorder().job.any_tool || index == CANON_POCKETS_MAX) {
      return -1;
    }
    entries.push_back({.number = number, .pocket = number, .diameter = unlisted.diameter});
    return index;
  }

  void load(int index) {
    loaded = holds(index) ? index : 0;
    entries[0] =
        loaded > 0 ? at(loaded) : ToolEntry{.number = -1, .pocket = -1, .diameter = unlisted.diameter};
    recorder().change_tool(std::max(entries[0].number, 0));
  }
};

ToolStore& tool_store() {
  static ToolStore store;
  return store;
}

}  // namespace

void add_tool(const ToolEntry& tool) {
  if (tool.number == 0) {
    tool_store().unlisted = tool;
    tool_store().entries[0].diameter = tool.diameter;
  } else if (tool_store().entries.size() < CANON_POCKETS_MAX) {
    tool_store().entries.push_back(tool);
  }
}

std::optional<ToolEntry> tool_entry(std::optional<int> number) {
  const int index = number ? tool_store().find(*number) : 0;
  return index < 0 ? std::nullopt : std::optional(tool_store().at(index));
}

}  // namespace trammel::interpreter

using trammel::interpreter::recorder;
using trammel::interpreter::tool_store;
using trammel::io::radians_per_degree;

// These three take the place of libtooldata's, whose header is not installed.
CANON_TOOL_TABLE tooldata_entry_init() { return {-1, -1, {}, 0, 0, 0, 0}; }
int tooldata_find_index_for_tool(int number) { return tool_store().find(number); }
int tooldata_get(CANON_TOOL_TABLE* entry, int index) {
  *entry = GET_EXTERNAL_TOOL_TABLE(index);
  return 0;
}

CANON_TOOL_TABLE GET_EXTERNAL_TOOL_TABLE(int index) {
  const double unit = recorder().job.unit;
  if (!tool_store().holds(index)) {
    // The interpreter copies the table before the unlisted tools are asked for.
    CANON_TOOL_TABLE unlisted = tooldata_entry_init();
    unlisted.diameter = tool_store().unlisted.diameter / unit;
    return unlisted;
  }
  const auto& tool = tool_store().at(index);
  return {tool.number,
          tool.pocket,
          trammel::interpreter::to_emc(tool.offset, unit),
          tool.diameter / unit,
          tool.front_angle / radians_per_degree,
          tool.back_angle / radians_per_degree,
          tool.orientation};
}

void SET_TOOL_TABLE_ENTRY(int index, int number, EmcPose offset, double diameter, double front_angle,
                          double back_angle, int orientation) {
  if (!tool_store().holds(index)) {
    return;
  }
  const double unit = recorder().job.unit;
  auto& tool = tool_store().at(index);
  tool = {number < 0 ? tool.number : number,
          tool.pocket,
          orientation,
          trammel::interpreter::from_emc(offset, unit),
          diameter * unit,
          front_angle * radians_per_degree,
          back_angle * radians_per_degree};
  if (index == tool_store().loaded) {
    tool_store().entries[0] = tool;
  }
  recorder().event("tool entry", {offset.tran.x, offset.tran.y, offset.tran.z, diameter});
}

void SELECT_TOOL(int number) {
  tool_store().selected = tool_store().find(number);
  recorder().event("select", {static_cast<double>(number)});
}
void START_CHANGE() { recorder().changing_tool = true; }
void CHANGE_TOOL(int index) { tool_store().load(index); }
void CHANGE_TOOL_NUMBER(int index) { tool_store().load(index); }
int GET_EXTERNAL_TOOL_SLOT() { return tool_store().loaded; }
int GET_EXTERNAL_SELECTED_TOOL_SLOT() { return tool_store().selected; }

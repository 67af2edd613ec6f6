#include "gcode/machine.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "io/ini.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::gcode {
namespace {

void read_tool_word(std::string_view word, double unit, const io::Location& where, Tool& tool) {
  const char letter = io::upper(word.substr(0, 1))[0];
  const auto value = io::parse_number(word.substr(1));
  const std::size_t axis = axis_letters.find(letter);
  const bool whole = letter == 'T' || letter == 'P' || letter == 'Q';
  const bool known =
      whole || axis != std::string_view::npos || letter == 'D' || letter == 'I' || letter == 'J';
  if (!known || !value || std::abs(*value) > 2e9 || (whole && *value != std::floor(*value))) {
    io::fail_at(where, "{} is not a word of a tool table. A row reads like T1 P1 Z50.2 D6 ;comment",
                io::excerpt(word));
  }
  if (whole) {
    (letter == 'T' ? tool.number : (letter == 'P' ? tool.pocket : tool.orientation)) =
        static_cast<int>(*value);
  } else if (letter == 'D') {
    tool.diameter = *value * unit;
  } else if (letter == 'I' || letter == 'J') {
    (letter == 'I' ? tool.front_angle : tool.back_angle) = *value * io::radians_per_degree;
  } else {
    tool.offset[axis] = *value * (is_rotary(axis) ? io::radians_per_degree : unit);
  }
}

AxisLimits read_axis_limits(const io::Ini& ini, std::size_t axis, double length_unit) {
  const std::string section = std::string("AXIS_") + axis_letters[axis];
  const double unit = is_rotary(axis) ? io::radians_per_degree : length_unit;
  AxisLimits limits;
  const auto read = [&](const char* key, double& value) {
    value = ini.number(section, key).value_or(value) * unit;
  };
  read("MIN_LIMIT", limits.min);
  read("MAX_LIMIT", limits.max);
  read("MAX_VELOCITY", limits.max_velocity);
  read("MAX_ACCELERATION", limits.max_acceleration);
  limits.wrapped = is_rotary(axis) && ini.number(section, "WRAPPED_ROTARY").value_or(0) != 0;
  return limits;
}

}  // namespace

std::vector<Tool> parse_tool_table(std::string_view text, const std::string& name, double unit) {
  std::vector<Tool> tools;
  io::Location where{name, 0};
  for (const std::string_view line : io::split_lines(text)) {
    ++where.line;
    const std::size_t semicolon = line.find(';');
    const auto words = io::split_words(line.substr(0, semicolon));
    if (words.empty()) {
      continue;
    }
    Tool tool{.number = -1};
    for (const std::string_view word : words) {
      read_tool_word(word, unit, where, tool);
    }
    if (tool.number < 0) {
      io::fail_at(where, "this row has no tool number, such as T1");
    }
    if (tools.size() == max_tools) {
      io::fail_at(where, "LinuxCNC holds at most {} tools", max_tools);
    }
    if (semicolon != std::string_view::npos) {
      tool.comment = io::trim(line.substr(semicolon + 1));
    }
    tools.push_back(std::move(tool));
  }
  return tools;
}

Machine read_machine(const std::filesystem::path& path) {
  io::Ini ini = io::Ini::read(path);
  Machine machine;
  machine.ini = ini.folder() / path.filename();
  machine.unit = ini.mm_per_unit();
  const std::string coordinates = io::upper(ini.text("TRAJ", "COORDINATES").value_or("XYZABCUVW"));
  machine.axes = 0;
  for (std::size_t axis = 0; axis < axis_count; ++axis) {
    if (coordinates.find(axis_letters[axis]) != std::string::npos) {
      machine.axes |= axis_bit(axis);
      machine.limits[axis] = read_axis_limits(ini, axis, machine.unit);
    }
  }
  machine.max_velocity =
      ini.number("TRAJ", "MAX_LINEAR_VELOCITY").value_or(machine.max_velocity) * machine.unit;
  machine.startup_code = ini.text("RS274NGC", "RS274NGC_STARTUP_CODE")
                             .value_or(ini.text("EMC", "RS274NGC_STARTUP_CODE").value_or(""));
  machine.runs_python = ini.text("PYTHON", "TOPLEVEL").has_value();

  // LinuxCNC makes both files when it first starts, so either may be missing.
  std::error_code ignored;
  if (const auto file = ini.path("EMCIO", "TOOL_TABLE"); file && std::filesystem::exists(*file, ignored)) {
    machine.tools = parse_tool_table(io::read_text(*file), file->string(), machine.unit);
  }
  if (const auto file = ini.path("RS274NGC", "PARAMETER_FILE");
      file && std::filesystem::exists(*file, ignored)) {
    machine.parameters = io::read_text(*file);
  }
  machine.ini_text = ini.flattened();
  return machine;
}

const Tool* find_tool(const Machine& machine, int number) {
  const auto found = std::ranges::find(machine.tools, number, &Tool::number);
  return found == machine.tools.end() ? nullptr : &*found;
}

void set_tool_diameter(Machine& machine, int number, double diameter) {
  const auto found = std::ranges::find(machine.tools, number, &Tool::number);
  if (found == machine.tools.end()) {
    machine.tools.push_back({.number = number, .pocket = number, .diameter = diameter});
  } else {
    found->diameter = diameter;
  }
}

}  // namespace trammel::gcode

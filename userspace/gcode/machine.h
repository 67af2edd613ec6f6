// What a machine's INI file, tool table and parameter file mean for reading a program.
#pragma once

#include "gcode/segment.h"

#include <array>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::gcode {

inline constexpr std::size_t max_tools = 1000;

struct Tool {
  int number = 0;
  int pocket = 0;
  Pose offset{};
  double diameter = 0;     // mm
  double front_angle = 0;  // radians, as is the back angle
  double back_angle = 0;
  int orientation = 0;
  std::string comment{};
};

/// In machine coordinates: mm or radians, and seconds. What the INI file leaves out is unlimited.
struct AxisLimits {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  double max_velocity = std::numeric_limits<double>::infinity();
  double max_acceleration = std::numeric_limits<double>::infinity();
  bool wrapped = false;  // WRAPPED_ROTARY
};

/// The default is no machine in particular: metric, all axes, zero offsets, and every tool number exists.
struct Machine {
  std::filesystem::path ini{};  // empty without one
  std::string ini_text{};       // the settings that the interpreter gets
  std::string parameters{};     // the text of the parameter file
  std::string startup_code{};
  double unit = 1;  // mm per machine unit
  AxisMask axes = all_axes;
  std::array<AxisLimits, axis_count> limits{};
  double max_velocity = std::numeric_limits<double>::infinity();  // [TRAJ]MAX_LINEAR_VELOCITY, mm/s
  std::vector<Tool> tools{};
  bool runs_python = false;  // the INI file has [PYTHON]TOPLEVEL
};

/// Only reads the machine's files. Throws io::Error.
Machine read_machine(const std::filesystem::path& ini);
/// `unit` is mm per unit of the table. Throws io::Error.
std::vector<Tool> parse_tool_table(std::string_view text, const std::string& name, double unit);

const Tool* find_tool(const Machine& machine, int number);
/// Gives G41/G42 a diameter to work with, adding the tool if need be. Tool 0 stands for every tool not
/// listed.
void set_tool_diameter(Machine& machine, int number, double diameter);

}  // namespace trammel::gcode

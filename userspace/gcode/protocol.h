// What passes between this library and the process that runs LinuxCNC's interpreter (userspace/interpreter).
// Both come from one build, so structures travel as their bytes.
#pragma once

#include <cstdint>

#include "gcode/move.h"

namespace trammel::gcode::protocol {

// The files of a job, in a private folder whose path is the process's first argument. The second is the
// folder to work in, and the third the machine's start-up code.
inline constexpr const char* job_file = "job";  // a Job, then its ToolEntry records
inline constexpr const char* program_file = "trammel-program.ngc";
inline constexpr const char* ini_file = "machine.ini";
inline constexpr const char* parameter_file = "parameters.var";

inline constexpr int result_descriptor = 3;
inline constexpr int stuck_status = 9;  // the exit status when one block takes for ever

enum class Pass : std::uint8_t {
  programmed,   // G41 and G42 have no effect
  compensated,  // they have, and only the moves' geometry and own line numbers have meaning
  unrolled,     // as programmed, and each block that runs is sent as text
};

struct Job {
  double unit = 1;  // mm per machine unit
  std::uint64_t max_steps = 0;
  AxisMask axes = all_axes;
  Pass pass = Pass::programmed;
  bool any_tool = false;  // whether every tool number exists
  bool python = false;
};

struct ToolEntry {
  int number = 0;
  int pocket = 0;
  int orientation = 0;
  Pose offset{};
  double diameter = 0;
  double front_angle = 0;
  double back_angle = 0;
};

/// The first byte of each record of the result.
enum class Record : char {
  state,  // a State, for the moves that follow
  move,   // a Move, then the interpreter's own line number for it, as an int
  note,   // a Message
  block,  // a Message
  error,  // a Message; the last record
  end,    // an Ending; the last record
};

struct Message {
  int line = 0;
  std::array<char, 1024> text{};
};

struct Ending {
  std::uint32_t events = 0;
  bool unterminated = false;  // the file ended before the program did
  bool open_percent = false;
};

}  // namespace trammel::gcode::protocol

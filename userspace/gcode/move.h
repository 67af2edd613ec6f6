// What LinuxCNC's interpreter makes of a program: moves, and the modal state of each.
#pragma once

#include "gcode/segment.h"

namespace trammel::gcode {

enum class FeedMode : std::uint8_t { per_minute, inverse_time, per_revolution };  // G94, G93, G95
enum class Side : std::uint8_t { none, left, right };                             // G40, G41, G42
enum class PathMode : std::uint8_t { blend, exact_path, exact_stop };             // G64, G61, G61.1

/// Where work coordinates lie on the machine.
struct Frame {
  Pose work_offset{};  // G54 to G59.3
  Pose g92_offset{};
  Pose tool_offset{};   // G43
  double rotation = 0;  // about Z, from G10 L2 R
  int system = 1;       // 1 is G54

  bool operator==(const Frame&) const = default;
};

/// Machine coordinates are those of G53: the tool offset is included.
Pose to_machine(const Frame& frame, const Pose& work);
Pose to_work(const Frame& frame, const Pose& machine);

struct State {
  Frame frame{};
  double spindle_speed = 0;    // S: rpm, or surface speed in mm/min under G96
  double max_rpm = 0;          // the D word of G96
  double cutter_radius = 0;    // under G41/G42; 0 also when the tool's diameter is not known
  double blend_tolerance = 0;  // the P word of G64; 0 is unlimited
  int tool = 0;                // in the spindle; 0 before the first tool change
  int tool_orientation = 0;    // of a lathe tool, under G41/G42
  int compensation_line = 0;   // where the G41/G42 in force stands; -1 in another file
  int spindle = 0;             // 1 for M3, -1 for M4, 0 when stopped
  int kinematics_code = 0;     // the last of M428, M429 and M430; 0 before the first
  FeedMode feed_mode = FeedMode::per_minute;
  PathMode path_mode = PathMode::blend;
  Side compensation = Side::none;
  Plane plane = Plane::xy;
  bool inches = false;                  // G20
  bool incremental = false;             // G91
  bool absolute_centres = false;        // G90.1
  bool diameter_mode = false;           // G7
  bool constant_surface_speed = false;  // G96

  bool operator==(const State&) const = default;
};

/// mm or radians in one unit of an axis word. Under G7 that of X is half a unit of length.
double word_unit(const State& state, std::size_t axis);
/// Segment::feed for an F word of 1 on this segment. Under G96 the spindle speed is that at its middle.
double feed_unit(const State& state, FeedMode mode, const Segment& segment);

/// Spindle speed with the tool at work coordinate `x`, whether or not the spindle is turning.
double rpm_at(const State& state, double x);

/// The kind of block that a move comes from.
enum class Origin : std::uint8_t {
  plain,           // G0 to G3
  machine,         // G53, G28, G30, or a tool change
  drilling_cycle,  // G73, G81 to G83, G85 to G89
  lathe_cycle,     // G70 to G72; the move's line is the cycle's, not the profile's
  spline,          // G5 to G5.3, as short lines
  threading,       // G33, G76
  tapping,         // G33.1, G74, G84
  probing,         // G38; read as tripping at its end point
};

/// A segment in work coordinates, with its place in the program.
struct Move : Segment {
  double programmed_feed = 0;  // the F in force: mm/min (G94), mm/rev (G95) or 1/min (G93)
  double dwell = 0;            // seconds waited after this move, in its cycle or by a later G4
  int line = 0;                // counted from 1; for an external move, the line that called
  std::uint32_t state = 0;     // index for Program::state()
  std::uint32_t events = 0;    // digest of all that the program did so far besides moving
  std::int16_t code = 0;       // the motion mode times ten: 10 for G1, 382 for G38.2; -1 if none
  AxisMask named = 0;          // the axes that the block has words for
  // Axes whose work position the program has set. The others depend on where the machine stood, on
  // offsets or on a probe: at the start, and after G53, G28, M6, a change of offsets or a `/` block.
  AxisMask known_start = 0;
  AxisMask known_end = 0;
  Origin origin = Origin::plain;
  bool starts_block = false;  // the first move of one run of its line
  bool repeated = false;      // its line runs more than once
  bool uneven = false;        // ...and not always with the same F and modes
  bool external = false;      // made by another file or a remap
  bool optional = false;      // its line begins with `/`
  bool computed = false;      // its line has parameters or expressions
};

}  // namespace trammel::gcode

// The canonical functions (canon.hh) through which the interpreter asks about the machine. As in a preview,
// inputs read zero, and a probe trips at the end of its move.
#include <canon.hh>

#include "interpreter/recorder.h"
#include "interpreter/units.h"

using trammel::interpreter::recorder;

namespace {

double position_on(std::size_t axis) {
  return trammel::interpreter::to_emc(recorder().position(), axis, recorder().unit());
}

double tool_offset_on(std::size_t axis) {
  return trammel::interpreter::to_emc(recorder().state.frame.tool_offset, axis, recorder().unit());
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses)
#define TRAMMEL_AXIS_QUERIES(letter, axis)                                    \
  double GET_EXTERNAL_POSITION_##letter() { return position_on(axis); }       \
  double GET_EXTERNAL_PROBE_POSITION_##letter() { return position_on(axis); } \
  double GET_EXTERNAL_TOOL_LENGTH_##letter##OFFSET() { return tool_offset_on(axis); }
// NOLINTEND(bugprone-macro-parentheses)
TRAMMEL_AXIS_QUERIES(X, 0)
TRAMMEL_AXIS_QUERIES(Y, 1)
TRAMMEL_AXIS_QUERIES(Z, 2)
TRAMMEL_AXIS_QUERIES(A, 3)
TRAMMEL_AXIS_QUERIES(B, 4)
TRAMMEL_AXIS_QUERIES(C, 5)
TRAMMEL_AXIS_QUERIES(U, 6)
TRAMMEL_AXIS_QUERIES(V, 7)
TRAMMEL_AXIS_QUERIES(W, 8)

void GET_EXTERNAL_PARAMETER_FILE_NAME(char* name, int size) {
  snprintf(name, static_cast<std::size_t>(size), "%s", recorder().parameter_file.c_str());
}

CANON_PLANE GET_EXTERNAL_PLANE() {
  constexpr std::array planes{CANON_PLANE_XY, CANON_PLANE_XZ, CANON_PLANE_YZ};
  return planes.at(static_cast<std::size_t>(recorder().state.plane));
}

CANON_MOTION_MODE GET_EXTERNAL_MOTION_CONTROL_MODE() {
  constexpr std::array modes{CANON_CONTINUOUS, CANON_EXACT_PATH, CANON_EXACT_STOP};
  return modes.at(static_cast<std::size_t>(recorder().state.path_mode));
}

CANON_DIRECTION GET_EXTERNAL_SPINDLE(int spindle) {
  const int direction = spindle == 0 ? recorder().state.spindle : 0;
  return direction == 0 ? CANON_STOPPED : (direction > 0 ? CANON_CLOCKWISE : CANON_COUNTERCLOCKWISE);
}

CANON_UNITS GET_EXTERNAL_LENGTH_UNIT_TYPE() {
  return recorder().state.inches ? CANON_UNITS_INCHES : CANON_UNITS_MM;
}
double GET_EXTERNAL_LENGTH_UNITS() { return 1 / recorder().job.unit; }
double GET_EXTERNAL_FEED_RATE() { return recorder().feed_word / recorder().unit(); }
double GET_EXTERNAL_SPEED(int spindle) { return spindle == 0 ? recorder().speed_word : 0; }
double GET_EXTERNAL_MOTION_CONTROL_TOLERANCE() {
  return recorder().state.blend_tolerance / recorder().unit();
}
int GET_EXTERNAL_AXIS_MASK() { return recorder().job.axes; }

bool GET_BLOCK_DELETE() { return false; }
bool GET_OPTIONAL_PROGRAM_STOP() { return false; }
EmcPose GET_EXTERNAL_OFFSETS() { return {}; }
double GET_EXTERNAL_ANALOG_INPUT(int, double) { return 0; }
double GET_EXTERNAL_ANGLE_UNITS() { return 1; }
double GET_EXTERNAL_MOTION_CONTROL_NAIVECAM_TOLERANCE() { return 0; }
double GET_EXTERNAL_PROBE_VALUE() { return 0; }
double GET_EXTERNAL_TRAVERSE_RATE() { return 0; }
int GET_EXTERNAL_ADAPTIVE_FEED_ENABLE() { return 0; }
int GET_EXTERNAL_DIGITAL_INPUT(int, int) { return 0; }
int GET_EXTERNAL_FEED_HOLD_ENABLE() { return 1; }
int GET_EXTERNAL_FEED_OVERRIDE_ENABLE() { return 1; }
int GET_EXTERNAL_FLOOD() { return 0; }
int GET_EXTERNAL_MIST() { return 0; }
int GET_EXTERNAL_OFFSET_APPLIED() { return 0; }
int GET_EXTERNAL_PROBE_TRIPPED_VALUE() { return 1; }
int GET_EXTERNAL_QUEUE_EMPTY() { return 1; }
int GET_EXTERNAL_SPINDLE_OVERRIDE_ENABLE(int) { return 1; }
int GET_EXTERNAL_TC_FAULT() { return 0; }
int GET_EXTERNAL_TC_REASON() { return 0; }

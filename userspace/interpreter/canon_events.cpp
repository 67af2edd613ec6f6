// The canonical functions (canon.hh) that switch something, and those that have no bearing on a rewriter.
#include <algorithm>
#include <canon.hh>
#include <cstdarg>

#include "interpreter/recorder.h"

using trammel::interpreter::recorder;

namespace {

void turn_spindle(int spindle, int direction) {
  recorder().event("spindle", {1.0 * spindle, 1.0 * direction});
  if (spindle == 0) {
    recorder().state.spindle = direction;
  }
}

void run_user_code(int number, double p, double q) { recorder().event("user code", {1.0 * number, p, q}); }

}  // namespace

USER_DEFINED_FUNCTION_TYPE USER_DEFINED_FUNCTION[USER_DEFINED_FUNCTION_NUM];

// M100 to M199 all exist, and none is run.
void INIT_CANON() { std::ranges::fill(USER_DEFINED_FUNCTION, run_user_code); }

void START_SPINDLE_CLOCKWISE(int spindle, int /*wait*/) { turn_spindle(spindle, 1); }
void START_SPINDLE_COUNTERCLOCKWISE(int spindle, int /*wait*/) { turn_spindle(spindle, -1); }
void STOP_SPINDLE_TURNING(int spindle) { turn_spindle(spindle, 0); }

void SET_SPINDLE_SPEED(int spindle, double speed) {
  recorder().event(__func__, {1.0 * spindle, speed});
  if (spindle == 0) {
    recorder().speed_word = speed;
  }
}

void SET_SPINDLE_MODE(int spindle, double max_rpm) {
  recorder().event(__func__, {1.0 * spindle, max_rpm});
  if (spindle == 0) {
    recorder().state.constant_surface_speed = max_rpm > 0;
    recorder().state.max_rpm = max_rpm;
  }
}

void SET_AUX_OUTPUT_VALUE(int index, double value) { recorder().event(__func__, {1.0 * index, value}); }

int WAIT(int index, int input_type, int wait_type, double timeout) {
  recorder().event(__func__, {1.0 * index, 1.0 * input_type, 1.0 * wait_type, timeout});
  return 0;
}

void CANON_ERROR(const char* format, ...) {
  std::array<char, 512> text{};
  va_list values;
  va_start(values, format);
  vsnprintf(text.data(), text.size(), format, values);
  va_end(values);
  recorder().note(text.data());
}

void FLOOD_ON() { recorder().event(__func__); }
void FLOOD_OFF() { recorder().event(__func__); }
void MIST_ON() { recorder().event(__func__); }
void MIST_OFF() { recorder().event(__func__); }
void PALLET_SHUTTLE() { recorder().event(__func__); }
void PROGRAM_STOP() { recorder().event(__func__); }
void OPTIONAL_PROGRAM_STOP() { recorder().event(__func__); }
void ENABLE_FEED_HOLD() { recorder().event(__func__); }
void DISABLE_FEED_HOLD() { recorder().event(__func__); }
void ENABLE_ADAPTIVE_FEED() { recorder().event(__func__); }
void DISABLE_ADAPTIVE_FEED() { recorder().event(__func__); }
void ENABLE_FEED_OVERRIDE() { recorder().event(__func__); }
void DISABLE_FEED_OVERRIDE() { recorder().event(__func__); }
void ENABLE_SPEED_OVERRIDE(int spindle) { recorder().event(__func__, {1.0 * spindle}); }
void DISABLE_SPEED_OVERRIDE(int spindle) { recorder().event(__func__, {1.0 * spindle}); }
void SET_AUX_OUTPUT_BIT(int index) { recorder().event(__func__, {1.0 * index}); }
void CLEAR_AUX_OUTPUT_BIT(int index) { recorder().event(__func__, {1.0 * index}); }
void SET_MOTION_OUTPUT_BIT(int index) { recorder().event(__func__, {1.0 * index}); }
void CLEAR_MOTION_OUTPUT_BIT(int index) { recorder().event(__func__, {1.0 * index}); }
void SET_MOTION_OUTPUT_VALUE(int index, double value) { recorder().event(__func__, {1.0 * index, value}); }
void ORIENT_SPINDLE(int spindle, double angle, int mode) {
  recorder().event(__func__, {1.0 * spindle, angle, 1.0 * mode});
}
void MESSAGE(char*) { recorder().event(__func__); }

void CLAMP_AXIS(CANON_AXIS) {}
void COMMENT(const char*) {}
void FINISH() {}
void IO_PLUGIN_CALL(int, const char*) {}
void LOG(char*) {}
void LOGAPPEND(char*) {}
void LOGCLOSE() {}
void LOGOPEN(char*) {}
void ON_RESET() {}
void PLUGIN_CALL(int, const char*) {}
void PROGRAM_END() {}
void RELOAD_TOOLDATA() {}
void SET_BLOCK_DELETE(bool) {}
void SET_CUTTER_RADIUS_COMPENSATION(double) {}
void SET_FEED_MODE(int, int) {}
void SET_FEED_REFERENCE(CANON_FEED_REFERENCE) {}
void SET_NAIVECAM_TOLERANCE(double) {}
void SET_OPTIONAL_PROGRAM_STOP(bool) {}
void SET_PARAMETER_FILE_NAME(const char*) {}
void SET_TRAVERSE_RATE(double) {}
void SPINDLE_RETRACT() {}
void SPINDLE_RETRACT_TRAVERSE() {}
void START_CUTTER_RADIUS_COMPENSATION(int) {}
void STOP_CUTTER_RADIUS_COMPENSATION() {}
void TURN_PROBE_OFF() {}
void TURN_PROBE_ON() {}
void USE_NO_SPINDLE_FORCE() {}
void WAIT_SPINDLE_ORIENT_COMPLETE(int, double) {}
int LOCK_ROTARY(int, int) { return 0; }
int UNLOCK_ROTARY(int, int) { return 0; }

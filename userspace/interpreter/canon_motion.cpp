// The canonical functions (canon.hh) that move the machine, or set what its moves mean.
#include <canon.hh>

#include "interpreter/recorder.h"
#include "interpreter/units.h"

namespace gcode = trammel::gcode;
using trammel::interpreter::from_emc;
using trammel::interpreter::recorder;

namespace {

gcode::Pose program_pose(const EmcPose& pose) { return from_emc(pose, recorder().unit()); }

void move_straight(gcode::Motion kind, int line, const gcode::Pose& end) {
  recorder().move({kind, recorder().position(), end}, line);
}

/// Ten times the G-code, as the interpreter counts.
constexpr int no_compensation = 400;

}  // namespace

void STRAIGHT_TRAVERSE(int line, double x, double y, double z, double a, double b, double c, double u,
                       double v, double w) {
  move_straight(gcode::Motion::rapid, line, program_pose({{x, y, z}, a, b, c, u, v, w}));
}

void STRAIGHT_FEED(int line, double x, double y, double z, double a, double b, double c, double u, double v,
                   double w) {
  move_straight(gcode::Motion::line, line, program_pose({{x, y, z}, a, b, c, u, v, w}));
}

void STRAIGHT_PROBE(int line, double x, double y, double z, double a, double b, double c, double u, double v,
                    double w, unsigned char /*probe_type*/) {
  STRAIGHT_FEED(line, x, y, z, a, b, c, u, v, w);
}

void ARC_FEED(int line, double first_end, double second_end, double first_centre, double second_centre,
              int turns, double normal_end, double a, double b, double c, double u, double v, double w) {
  const gcode::Plane plane = recorder().state.plane;
  const auto [first, second, normal] = plane_axes(plane);
  const double unit = recorder().unit();
  gcode::Pose end = program_pose({{}, a, b, c, u, v, w});
  end[first] = first_end * unit;
  end[second] = second_end * unit;
  end[normal] = normal_end * unit;
  trammel::Vec3 centre;
  centre[first] = first_centre * unit;
  centre[second] = second_centre * unit;
  recorder().move(make_arc(recorder().position(), end, plane, centre, turns), line);
}

void RIGID_TAP(int line, double x, double y, double z, double /*scale*/) {
  const gcode::Pose start = recorder().position();
  move_straight(gcode::Motion::line, line,
                {trammel::Vec3{x, y, z} * recorder().unit(), start.abc, start.uvw});
  move_straight(gcode::Motion::line, line, start);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is LinuxCNC's
void NURBS_FEED(int line, std::vector<CONTROL_POINT> points, unsigned int order) {
  const auto count = static_cast<unsigned int>(points.size());
  const std::vector<unsigned int> knots = knot_vector_creator(count - 1, order);
  const unsigned int steps = 16 * count;
  gcode::Pose end = recorder().position();
  for (unsigned int step = 1; step <= steps; ++step) {
    const PLANE_POINT point = step == steps
                                  ? PLANE_POINT{points.back().X, points.back().Y}
                                  : nurbs_point((count + 1.0 - order) * step / steps, order, points, knots);
    end.xyz.x = point.X * recorder().unit();
    end.xyz.y = point.Y * recorder().unit();
    move_straight(gcode::Motion::line, line, end);
  }
}

void DWELL(double seconds) { recorder().dwell(seconds); }

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is LinuxCNC's
void UPDATE_TAG(StateTag tag) {
  auto& state = recorder().state;
  // These cycles switch both modes for their own use, and back.
  if (!recorder().in_lathe_cycle()) {
    state.incremental = !tag.flags[GM_FLAG_DISTANCE_MODE];
    state.absolute_centres = tag.flags[GM_FLAG_IJK_ABS];
  }
  state.diameter_mode = tag.flags[GM_FLAG_DIAMETER_MODE];
  state.feed_mode =
      tag.flags[GM_FLAG_FEED_INVERSE_TIME]
          ? gcode::FeedMode::inverse_time
          : (tag.flags[GM_FLAG_FEED_UPM] ? gcode::FeedMode::per_minute : gcode::FeedMode::per_revolution);
  recorder().motion_mode = tag.fields[GM_FIELD_MOTION_MODE];
  recorder().modal_zero = tag.fields[GM_FIELD_G_MODE_0];
  recorder().compensating = tag.fields[GM_FIELD_CUTTER_COMP] != no_compensation;
}

void SET_G5X_OFFSET(int system, double x, double y, double z, double a, double b, double c, double u,
                    double v, double w) {
  gcode::Frame frame = recorder().state.frame;
  frame.system = system;
  frame.work_offset = program_pose({{x, y, z}, a, b, c, u, v, w});
  recorder().set_frame(frame);
}

void SET_G92_OFFSET(double x, double y, double z, double a, double b, double c, double u, double v,
                    double w) {
  gcode::Frame frame = recorder().state.frame;
  frame.g92_offset = program_pose({{x, y, z}, a, b, c, u, v, w});
  recorder().set_frame(frame);
}

void SET_XY_ROTATION(double degrees) {
  gcode::Frame frame = recorder().state.frame;
  frame.rotation = degrees * trammel::io::radians_per_degree;
  recorder().set_frame(frame);
}

void USE_TOOL_LENGTH_OFFSET(EmcPose offset) { recorder().set_tool_offset(program_pose(offset)); }
void USE_LENGTH_UNITS(CANON_UNITS units) { recorder().state.inches = units == CANON_UNITS_INCHES; }
void SET_FEED_RATE(double rate) { recorder().feed_word = rate * recorder().unit(); }
void STOP_SPEED_FEED_SYNCH() { recorder().pitch = 0; }

void START_SPEED_FEED_SYNCH(int /*spindle*/, double pitch, bool /*velocity_mode*/) {
  recorder().pitch = std::abs(pitch) * recorder().unit();
}

void SELECT_PLANE(CANON_PLANE plane) {
  const bool zx = plane == CANON_PLANE_XZ || plane == CANON_PLANE_UW;
  const bool yz = plane == CANON_PLANE_YZ || plane == CANON_PLANE_VW;
  recorder().state.plane = zx ? gcode::Plane::zx : (yz ? gcode::Plane::yz : gcode::Plane::xy);
}

void SET_MOTION_CONTROL_MODE(CANON_MOTION_MODE mode, double tolerance) {
  using gcode::PathMode;
  recorder().state.path_mode = mode == CANON_CONTINUOUS
                                   ? PathMode::blend
                                   : (mode == CANON_EXACT_PATH ? PathMode::exact_path : PathMode::exact_stop);
  recorder().state.blend_tolerance = tolerance * recorder().unit();
}

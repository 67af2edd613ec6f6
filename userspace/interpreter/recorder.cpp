#include "interpreter/recorder.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "io/hash.h"
#include "io/units.h"

namespace trammel::interpreter {

using gcode::AxisMask;
using gcode::Origin;
using gcode::protocol::Record;

namespace {

Origin origin_of(int code) {
  if (code <= 30) {
    return Origin::plain;
  }
  if (code <= 53) {
    return Origin::spline;
  }
  if (code == 330 || code == 760) {
    return Origin::threading;
  }
  if (code == 331 || code == 740 || code == 840) {
    return Origin::tapping;
  }
  if (code <= 385) {
    return Origin::probing;
  }
  return code < 730 ? Origin::lathe_cycle : Origin::drilling_cycle;
}

AxisMask without(AxisMask mask, int removed) { return static_cast<AxisMask>(mask & ~removed); }

gcode::protocol::Message make_message(int line, std::string_view text) {
  gcode::protocol::Message message{line};
  text.copy(message.text.data(), message.text.size() - 1);
  return message;
}

}  // namespace

Recorder& recorder() {
  static Recorder instance;
  return instance;
}

void Recorder::begin_block(const Block& block, bool in_main_file) {
  block_ = block;
  if (in_main_file) {
    main_block_ = block;
    block_has_moved_ = false;
  }
}

bool Recorder::in_lathe_cycle() const { return origin_of(block_.motion) == Origin::lathe_cycle; }

void Recorder::describe_move(gcode::Move& move, const Block& block) const {
  const bool homing = modal_zero == 280 || modal_zero == 300 || changing_tool;
  // A cycle sets the interpreter's motion mode only when it is done.
  move.code = static_cast<std::int16_t>(homing ? -1 : (block.motion >= 0 ? block.motion : motion_mode));
  move.origin = homing || modal_zero == 530 ? Origin::machine : origin_of(move.code);
  move.named = changing_tool ? 0 : block.named;
  if (move.origin == Origin::lathe_cycle) {
    move.named &= 05;  // U and W are allowances there
  }
  move.line = line_;
  move.events = events_;
  move.starts_block = !block_has_moved_;
  move.optional = main_block_.optional;
  move.computed = block.computed;

  double word = feed_word / unit();
  move.programmed_feed = feed_word;
  if (state.feed_mode == gcode::FeedMode::inverse_time) {
    const double travel = feed_length(move) / (feeds_by_angle(move) ? io::radians_per_degree : unit());
    word = move.kind == gcode::Motion::rapid ? 0 : block.feed.value_or(travel > 0 ? word / travel : 1);
    move.programmed_feed = word;
  }
  if (move.kind != gcode::Motion::rapid) {
    move.feed = pitch != 0 ? pitch * rpm_at(state, point_at(move, 0.5).x)
                           : word * feed_unit(state, state.feed_mode, move);
  }
}

void Recorder::track_known_axes(gcode::Move& move, const Block& block) {
  const AxisMask moved = differing_axes(move.start, move.end);
  move.known_start = known_;
  if (move.origin == Origin::machine) {
    known_ = without(known_, move.named != 0 || changing_tool ? move.named | moved : gcode::all_axes);
  } else if (move.origin == Origin::probing || block.optional) {
    known_ = without(known_, move.named);
  } else if (!state.incremental) {
    // A drilling cycle reaches its depth only after it has moved over the hole.
    const auto normal = gcode::axis_bit(plane_axes(state.plane)[2]);
    const bool drills = move.origin == Origin::drilling_cycle;
    known_ |= without(drills ? move.named | normal : move.named, drills ? normal & ~moved : 0);
  }
  move.known_end = known_;
}

void Recorder::move(const gcode::Segment& segment, int own_line) {
  if (++moves_ > job.max_steps) {
    fail(fmt::format("the program seems endless: it has made {} moves. Check the loop or cycle here.",
                     job.max_steps));
  }
  gcode::Move move;
  static_cast<gcode::Segment&>(move) = segment;
  if (!is_finite(move.end.xyz + move.end.abc + move.end.uvw + move.arc.centre) || norm(move.end.xyz) > 1e9) {
    fail("a coordinate is out of all range");
  }
  // A change of units or offsets leaves noise on the axes that stand still.
  const AxisMask moved = differing_axes(move.start, move.end);
  for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
    move.start[axis] = gcode::has_axis(moved, axis) ? move.start[axis] : move.end[axis];
  }
  at_ = move.end;

  // Surface speed is in metres or feet a minute.
  state.spindle_speed = speed_word * (state.constant_surface_speed ? unit() * (state.inches ? 12 : 1000) : 1);
  const Compensation active = compensating ? compensation : Compensation{};
  state.compensation = active.side;
  state.compensation_line = active.line;
  state.cutter_radius = active.radius;
  state.tool_orientation = active.orientation;

  move.external = in_external_code();
  const Block& block = move.external ? block_ : main_block_;
  describe_move(move, block);
  track_known_axes(move, block);
  block_has_moved_ = true;

  send_pending();
  if (sent_state_ != state) {
    sent_state_ = state;
    ++states_;
    send(Record::state, state);
  }
  move.state = states_ - 1;
  pending_ = move;
  pending_line_ = own_line;
}

void Recorder::dwell(double seconds) {
  event("dwell", {seconds});
  last_dwell = seconds;
  if (pending_ && !muted) {
    pending_->dwell += seconds;
  }
}

void Recorder::event(std::string_view name, std::initializer_list<double> values) {
  if (muted) {
    return;
  }
  std::string text = fmt::format("{} {}", events_, name);
  for (const double value : values) {
    text += fmt::format(" {:.6f}", value);
  }
  events_ = static_cast<std::uint32_t>(io::hash(text));
}

void Recorder::set_frame(const gcode::Frame& frame) {
  if (frame != state.frame) {
    const gcode::Frame& old = state.frame;
    at_ = to_work(frame, to_machine(old, at_));
    known_ =
        without(known_, frame.system != old.system ? gcode::all_axes
                                                   : differing_axes(frame.work_offset, old.work_offset) |
                                                         differing_axes(frame.g92_offset, old.g92_offset) |
                                                         differing_axes(frame.tool_offset, old.tool_offset) |
                                                         (frame.rotation != old.rotation ? 03 : 0));
    state.frame = frame;
  }
  if (block_.sets_position) {
    known_ |= block_.named;
  }
}

void Recorder::set_tool_offset(const gcode::Pose& offset) {
  gcode::Frame frame = state.frame;
  frame.tool_offset = offset;
  set_frame(frame);
  // Tools differ in length on the machine, even where no tool table says so here.
  const double tool = block_.cancels_length ? -1 : block_.length_tool.value_or(state.tool);
  if (tool != length_tool_) {
    known_ = without(known_, state.plane == gcode::Plane::zx ? 05 : 04);
    length_tool_ = tool;
  }
}

void Recorder::change_tool(int number) {
  event("tool", {static_cast<double>(number)});
  changing_tool = false;
  state.tool = number;
  known_ = without(known_, gcode::xyz_axes);
}

void Recorder::note(std::string_view text) { send(Record::note, make_message(line_, text)); }

void Recorder::send_block(std::string_view text) { send(Record::block, make_message(line_, text)); }

void Recorder::fail(std::string_view text) {
  send_pending();
  send(Record::error, make_message(line_, text));
  flush();
  _exit(0);
}

void Recorder::finish(bool unterminated, bool open_percent) {
  send_pending();
  send(Record::end, gcode::protocol::Ending{events_, unterminated, open_percent});
  flush();
  _exit(0);
}

void Recorder::send_pending() {
  if (pending_) {
    send(Record::move, *pending_);
    output_.append(reinterpret_cast<const char*>(&pending_line_), sizeof pending_line_);
    pending_.reset();
  }
  if (output_.size() > 1U << 17U) {
    flush();
  }
}

template <class Value>
void Recorder::send(Record record, const Value& value) {
  output_ += static_cast<char>(record);
  output_.append(reinterpret_cast<const char*>(&value), sizeof value);
}

void Recorder::flush() {
  for (std::string_view rest = output_; !rest.empty();) {
    const ssize_t count = write(gcode::protocol::result_descriptor, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) {
      _exit(1);
    }
    rest.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  output_.clear();
}

}  // namespace trammel::interpreter

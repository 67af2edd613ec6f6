// Tool-centre-point G-code in, through the shared rewriter.
#include <algorithm>

#include "gcode/rewriter.h"
#include "linearize/converter.h"
#include "linearize/mode_words.h"

namespace trammel::linearize {
namespace {

using gcode::AxisMask;
using gcode::Move;
using gcode::Pose;
using gcode::State;

class GcodeConversion {
 public:
  GcodeConversion(const gcode::Program& program, const Settings& settings, bool joint_space)
      : program_(program),
        settings_(settings),
        kinematics_(settings.kinematics),
        joint_space_(joint_space),
        converter_(settings, program.name),
        rewriter_(program, {.decimals = printed_decimals, .rejoin = false}) {
    const auto switches_on = [](const State& state) { return state.kinematics_code == 428; };
    starts_in_tcp_ = settings.starts_in_tcp || std::ranges::none_of(program.states, switches_on);
    in_tcp_ = starts_in_tcp_;
  }

  Result run() {
    for (std::size_t index = 0; index < program_.moves.size(); ++index) {
      if (joint_space_) {
        measure_joint_move(program_.moves[index]);
      } else {
        convert(index);
      }
      if (settings_.progress && index % 4096 == 0) {
        settings_.progress(static_cast<double>(index) / static_cast<double>(program_.moves.size()));
      }
    }
    if (settings_.axis_tolerance) {
      converter_.warn(0, "the angles of G-code are followed exactly, so the tool axis needs no tolerance");
    }
    gcode::Rewritten rewritten;
    if (!settings_.check_only) {
      for (const std::string& line : converter_.preamble()) {
        rewriter_.insert_before(1, line);
      }
      edit_mode_words(program_, cuts_, settings_.blend_tolerance, rewriter_);
      rewritten = rewriter_.finish();
    }
    Result result = converter_.finish(std::move(rewritten.text));
    result.warnings.insert(result.warnings.begin(), program_.notes.begin(), program_.notes.end());
    result.warnings.insert(result.warnings.end(), rewritten.notes.begin(), rewritten.notes.end());
    return result;
  }

 private:
  [[nodiscard]] Pose transformed(const Pose& work, const State& state, bool to_tip) const {
    const Pose machine = to_machine(state.frame, work);
    const double tool = state.frame.tool_offset.xyz.z;
    return to_work(state.frame,
                   to_tip ? kinematics_.to_tip(machine, tool) : kinematics_.to_joints(machine, tool));
  }

  [[nodiscard]] bool upright(const gcode::Segment& segment, const State& state) const {
    return kinematics_.is_identity(to_machine(state.frame, segment.start)) &&
           kinematics_.is_identity(to_machine(state.frame, segment.end)) &&
           (differing_axes(segment.start, segment.end) & kinematics_.rotaries()) == 0;
  }

  /// Against the straight line between the tip's positions at its ends.
  void measure_joint_move(const Move& move) {
    const State& state = program_.state(move);
    if (move.kind == gcode::Motion::arc || !turns_rotary(move) ||
        (move.known_start & gcode::xyz_axes) != gcode::xyz_axes) {
      converter_.pass(move, state);
    } else {
      const TipPath path(transformed(move.start, state, true), transformed(move.end, state, true));
      converter_.convert({path, move.line, move.kind == gcode::Motion::rapid, minutes(move)}, state);
    }
  }

  /// A switch of kinematics changes the position with no move. The interpreter here knows nothing of that, so
  /// axes are corrected until the program sets them again.
  Move follow_switches(const Move& read, const State& state) {
    if (state.kinematics_code == 430) {
      io::fail_at({program_.name, read.line}, "this move follows M430, whose kinematics are the user's own");
    }
    Move move = read;
    const bool tcp = state.kinematics_code == 0 ? starts_in_tcp_ : state.kinematics_code == 428;
    if (tcp != std::exchange(in_tcp_, tcp)) {
      const Pose at{read.start.xyz + correction_, read.start.abc, read.start.uvw};
      const bool same = kinematics_.is_identity(to_machine(state.frame, at));
      correction_ = same ? correction_ : transformed(at, state, tcp).xyz - read.start.xyz;
    }
    move.start.xyz += correction_;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      correction_[axis] = gcode::has_axis(read.named, axis) && !state.incremental ? 0 : correction_[axis];
    }
    move.end.xyz += correction_;
    if (move.kind == gcode::Motion::arc && move.start.xyz != read.start.xyz) {
      io::fail_at({program_.name, read.line},
                  "this arc starts where a switch of kinematics left the tool. Put a straight move to X, Y "
                  "and Z before it.");
    }
    return move;
  }

  void convert(std::size_t index) {
    const State& state = program_.state(program_.moves[index]);
    const Move move = follow_switches(program_.moves[index], state);
    rotaries_set_ |= move.known_end | (move.origin == gcode::Origin::machine ? move.named : AxisMask{0});
    if (!in_tcp_ || move.origin == gcode::Origin::machine) {
      if (in_tcp_ && !upright(move, state) && first_time(warned_of_machine_)) {
        converter_.warn(move.line, "G53, G28 and G30 now move the joints, not the tip");
      }
      converter_.pass(move, state);
      return;
    }
    const bool joints_follow = upright(move, state) && move.end.xyz == program_.moves[index].end.xyz &&
                               move.start.xyz == program_.moves[index].start.xyz;
    if (joints_follow && !off_path_) {
      converter_.pass(move, state);
    } else {
      transform(index, move, state);
    }
    if (move.kind != gcode::Motion::rapid) {
      note_cut(index);
    }
  }

  void transform(std::size_t index, const Move& move, const State& state) {
    if (const std::string_view reason = obstacle(program_, index, gcode::Edit::replace); !reason.empty()) {
      io::fail_at({program_.name, move.line},
                  "this move needs joint-space coordinates, and cannot be given them: {}", reason);
    }
    if ((kinematics_.rotaries() & ~rotaries_set_) != 0 && first_time(warned_of_rotaries_)) {
      converter_.warn(move.line, "the program has not set both rotaries yet; they must start at 0");
    }
    if (kinematics_.mechanism->tilts_head && settings_.machine.ini.empty() && state.tool != 0 &&
        first_time(warned_of_tool_)) {
      converter_.warn(move.line,
                      "with no INI file tools have no length: the pivot length must include this tool's");
    }
    const auto unknown = static_cast<AxisMask>(gcode::xyz_axes & ~move.known_end);
    if (unknown != 0) {
      approach(index, move, state, unknown);
      return;
    }
    const bool rapid = move.kind == gcode::Motion::rapid;
    const bool start_known = (move.known_start & gcode::xyz_axes) == gcode::xyz_axes;
    if (!start_known && !rapid) {
      if (move.kind == gcode::Motion::arc) {
        refuse_unknown(move);
      }
      converter_.warn(move.line, "this cut starts from an unknown position, so only its end is transformed");
    }
    const bool compensated = state.compensation != gcode::Side::none && write_out_compensation(index, state);
    segments_.clear();
    for (const Move& part : compensated ? program_.tool_path(index) : std::span(&move, 1)) {
      // After G40 the tool is still beside the path.
      gcode::Segment path = part;
      path.start.xyz =
          off_path_ && !compensated ? program_.tool_path(index).front().start.xyz : path.start.xyz;
      const auto made =
          converter_.convert({TipPath(path), move.line, rapid, minutes(part), start_known}, state);
      segments_.insert(segments_.end(), made.begin(), made.end());
    }
    off_path_ = compensated;
    // With the rotaries still, the joints move as fast as the tip.
    const bool keeps_feed = !turns_rotary(move) && state.feed_mode == gcode::FeedMode::per_minute;
    for (gcode::Segment& segment : segments_) {
      segment.feed = keeps_feed ? 0 : segment.feed;
    }
    const auto axes = static_cast<AxisMask>(start_known ? 0 : gcode::xyz_axes | move.named);
    rewriter_.replace(index, segments_, {.inverse_time = !keeps_feed, .axes = axes});
  }

  /// G41 and G42 would work in the joints' plane, which is no longer the workpiece's.
  bool write_out_compensation(std::size_t index, const State& state) {
    if (state.cutter_radius == 0) {
      io::fail_at({program_.name, program_.moves[index].line},
                  "cutter compensation with a rotary turned has to be written out, and the tool has no "
                  "diameter. Pass --ini.");
    }
    if (first_time(warned_of_compensation_)) {
      converter_.warn(program_.moves[index].line,
                      "cutter compensation is written out with the tool table's present diameters");
    }
    rewriter_.drop_compensation(index);
    return true;
  }

  [[noreturn]] void refuse_unknown(const Move& move) const {
    io::fail_at({program_.name, move.line},
                "with a rotary turned, this move needs all of X, Y and Z, and the program has not set them. "
                "Put a G0 to X, Y and Z before it.");
  }

  /// A rapid on the way in, such as X and Y above the work while Z is still retracted. The joints that it
  /// names go to where they will be once the program has set all three.
  void approach(std::size_t index, Move move, const State& state, AxisMask unknown) {
    if (move.kind != gcode::Motion::rapid || state.incremental) {
      refuse_unknown(move);
    }
    if ((move.named & gcode::xyz_axes) == 0 || kinematics_.is_identity(to_machine(state.frame, move.end))) {
      converter_.pass(move, state);
      return;
    }
    for (std::size_t next = index + 1; next < program_.moves.size() && unknown != 0; ++next) {
      const Move& later = program_.moves[next];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        move.end[axis] = gcode::has_axis(unknown & later.known_end, axis) ? later.end[axis] : move.end[axis];
      }
      unknown &= static_cast<AxisMask>(~later.known_end);
    }
    if (first_time(warned_of_approach_)) {
      converter_.warn(move.line,
                      "this rapid comes before X, Y and Z are all set, so it moves only the joints that it "
                      "names. Check its clearance.");
    }
    const auto made = converter_.convert({TipPath(move), move.line, true, 0, false}, state);
    rewriter_.replace(index, made, {.axes = move.named});
  }

  void note_cut(std::size_t index) {
    if (!cuts_.empty() && cuts_.back().move + 1 == index) {
      cuts_.back().blend = converter_.blend_before();
    }
    cuts_.push_back({index, settings_.blend_tolerance});
  }

  static bool first_time(bool& done) { return !std::exchange(done, true); }

  const gcode::Program& program_;
  const Settings& settings_;
  const Kinematics& kinematics_;
  bool joint_space_;
  Converter converter_;
  gcode::Rewriter rewriter_;
  std::vector<gcode::Segment> segments_;
  bool starts_in_tcp_ = true;
  bool in_tcp_ = true;
  bool off_path_ = false;  // the last move's cutter compensation was written out
  Vec3 correction_{};
  AxisMask rotaries_set_ = 0;
  std::vector<CutBlend> cuts_;
  bool warned_of_machine_ = false;
  bool warned_of_rotaries_ = false;
  bool warned_of_tool_ = false;
  bool warned_of_approach_ = false;
  bool warned_of_compensation_ = false;
};

}  // namespace

Result linearize_gcode(std::string text, const std::string& name, const Settings& settings) {
  gcode::Program program =
      gcode::parse_program(std::move(text), name, {settings.machine, settings.subroutine_folder});
  const bool marked =
      std::string_view(program.text).substr(0, 4096).find(joint_space_mark) != std::string_view::npos;
  if (marked && !settings.check_only) {
    io::fail_at({name},
                "this program is in joint space already, and a second conversion would ruin it. Give the "
                "original, or --check.");
  }
  const auto needs_own_line = [&](const Move& move) {
    const gcode::Frame& frame = program.state(move).frame;
    return (move.repeated || move.external) && move.origin == gcode::Origin::plain &&
           !(settings.kinematics.is_identity(to_machine(frame, move.start)) &&
             settings.kinematics.is_identity(to_machine(frame, move.end)) && !turns_rotary(move));
  };
  if (std::ranges::any_of(program.moves, needs_own_line)) {
    program = unrolled(program);
    program.notes.push_back(io::located(
        {name}, "loops and subroutines are written out, with the values that their parameters have here"));
  }
  return GcodeConversion(program, settings, marked || settings.joint_space).run();
}

}  // namespace trammel::linearize

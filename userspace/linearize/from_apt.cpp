// Cutter locations in: a post-processor. LinuxCNC then reads its output, which must be what was meant.
#include <algorithm>
#include <numbers>

#include "gcode/program.h"
#include "gcode/words.h"
#include "io/number.h"
#include "io/units.h"
#include "linearize/apt.h"
#include "linearize/converter.h"
#include "linearize/rotaries.h"

namespace trammel::linearize {
namespace {

using gcode::FeedMode;
using gcode::Pose;

double angle_between(const Vec3& a, const Vec3& b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

/// Along the great circle.
Vec3 swung(const Vec3& from, const Vec3& to, double share) {
  return rotated(from, normalized(cross(from, to)), share * angle_between(from, to));
}

TipPath path_to(const Step& step, const Pose& start, const Pose& end, const std::string& name) {
  if (!step.circle) {
    return {start, end};
  }
  const Circle& circle = *step.circle;
  const Vec3 a = cross(circle.axis, start.xyz - circle.centre);
  const Vec3 b = cross(circle.axis, end.xyz - circle.centre);
  if (std::abs(norm(a) - norm(b)) > 0.02 || norm(a) < 1e-6) {
    io::fail_at({name, step.line},
                "the arc that ends here starts {} mm from its centre and ends {} mm from it",
                io::trimmed(norm(a), 4), io::trimmed(norm(b), 4));
  }
  const double angle = std::atan2(dot(cross(a, b), circle.axis), dot(a, b));
  const double sweep = angle + 2 * std::numbers::pi * (circle.turns - (angle * norm(a) > 1e-6 ? 1 : 0));
  return {start, end, circle.centre, circle.axis, sweep};
}

class Post {
 public:
  Post(std::string_view text, const std::string& name, const Settings& settings)
      : name_(name),
        settings_(settings),
        kinematics_(settings.kinematics),
        converter_(settings, name),
        file_(parse_apt(text, name)) {}

  Result run() {
    find_frames();
    choose_all_angles();
    for (const std::string& line : converter_.preamble()) {
      add_line(line, 0);
    }
    add_line("G17 G21 G40 G54 G80 G90 G91.1 G94", 0);
    add_line(blend_words(blend_, state_), 0);
    auto angles = angles_.begin();
    for (const Step& step : file_.steps) {
      if (step.kind == Step::Kind::move) {
        post_move(step, *angles++);
      } else {
        post_switch(step);
      }
      if (settings_.progress && step.line % 4096 == 0) {
        settings_.progress(1.0 * step.line / file_.steps.back().line);
      }
    }
    set_blend_of_last_cut(settings_.blend_tolerance);
    add_line("M2", 0);
    if (!settings_.check_only) {
      verify();
    }
    Result result = converter_.finish(settings_.check_only ? "" : std::move(text_));
    result.warnings.insert(result.warnings.begin(), file_.notes.begin(), file_.notes.end());
    return result;
  }

 private:
  struct Meant {
    Pose end;
    double feed;  // as Move::programmed_feed
    double sweep;
  };

  /// Where a cut begins in the text.
  struct CutStart {
    std::size_t offset;
    std::ptrdiff_t line;  // from 0
    int source;
  };

  /// The work offset, and with it each tool's length, as LinuxCNC will apply them.
  void find_frames() {
    const gcode::Machine& machine = settings_.machine;
    if (machine.ini.empty()) {
      return;
    }
    state_.frame = gcode::parse_program("G54 G49 G91 G0 X0\nM2\n", name_, {machine}).states.at(0).frame;
    for (const Step& step : file_.steps) {
      if (step.kind == Step::Kind::tool_change && find_tool(machine, step.tool) == nullptr) {
        io::fail_at({name_, step.line}, "tool {} is not in the machine's tool table", step.tool);
      }
    }
  }

  void choose_all_angles() {
    for (int round = 0;; ++round) {
      std::vector<Orientation> path;
      bool changed_tool = true;
      for (const Step& step : file_.steps) {
        changed_tool = changed_tool || step.kind == Step::Kind::tool_change;
        if (step.kind == Step::Kind::move) {
          const bool free = std::exchange(changed_tool, false) || step.feed == 0;
          path.push_back({rotated(step.tool_axis, {0, 0, 1}, state_.frame.rotation), free, step.line});
        }
      }
      angles_ = choose_angles(path, kinematics_, settings_.machine, name_);
      if (!settings_.axis_tolerance || !add_orientations(path, round == 30)) {
        return;
      }
    }
  }

  /// How far the tool axis leaves its great circle while the rotaries turn evenly to path[index].
  [[nodiscard]] double axis_deviation(const std::vector<Orientation>& path, std::size_t index) const {
    const Angles& from = angles_[index - 1];
    const Angles& to = angles_[index];
    double worst = 0;
    for (int sample = 1; sample < 16; ++sample) {
      const double t = sample / 16.0;
      const Vec3 axis = kinematics_.tool_axis(
          {from.tilt + t * (to.tilt - from.tilt), from.spin + t * (to.spin - from.spin)});
      worst =
          std::max(worst, angle_between(axis, swung(path[index - 1].tool_axis, path[index].tool_axis, t)));
    }
    return 1.02 * worst;  // for a peak between the samples
  }

  /// Puts further locations into the cuts whose tool axis strays too far. False if there are none.
  bool add_orientations(const std::vector<Orientation>& path, bool last_try) {
    std::vector<Step> steps;
    std::size_t index = 0;
    const Step* previous = nullptr;
    for (const Step& step : file_.steps) {
      const bool cuts = step.kind == Step::Kind::move && !path[index].free;
      const double excess = cuts ? axis_deviation(path, index) / *settings_.axis_tolerance : 0;
      if (excess <= 1) {
        steps.push_back(step);
      } else if (last_try || steps.size() > max_blocks ||
                 dot(previous->tool_axis, step.tool_axis) < -0.9999) {
        io::fail_at({name_, step.line}, "the tool axis cannot keep its tolerance on the way here");
      } else {
        const int count = std::min(static_cast<int>(std::ceil(std::sqrt(excess))), 64);
        const TipPath tip = path_to(step, {previous->tip}, {step.tip}, name_);
        for (int part = 1; part <= count; ++part) {
          Step& added = steps.emplace_back(step);
          added.tip = tip.pose_at(1.0 * part / count).xyz;
          added.tool_axis =
              part == count ? step.tool_axis : swung(previous->tool_axis, step.tool_axis, 1.0 * part / count);
          if (added.circle) {
            added.circle->turns = turns(gcode::Arc{.sweep = tip.sweep() / count});
          }
        }
      }
      if (step.kind == Step::Kind::move) {
        previous = &step;
        ++index;
      }
    }
    file_.steps.swap(steps);
    return file_.steps.size() != steps.size();
  }

  void post_switch(const Step& step) {
    if (step.kind == Step::Kind::tool_change) {
      add_line(fmt::format("T{0} M6 G43 H{0}", step.tool), step.line);
      const gcode::Tool* tool = find_tool(settings_.machine, step.tool);
      state_.frame.tool_offset = tool != nullptr ? tool->offset : Pose{};
      tip_.reset();
      if (kinematics_.mechanism->tilts_head && tool == nullptr) {
        converter_.warn(step.line,
                        "with no INI file tools have no length: the pivot length must include this tool's");
      }
    } else if (step.kind != Step::Kind::compensation) {
      add_line(step.words, step.line);
    } else if (settings_.cutter_compensation) {
      compensating_ = step.words != "G40";
      add_line(step.words, step.line);
      if (compensating_ && !std::exchange(warned_of_compensation_, true)) {
        converter_.warn(step.line,
                        "CUTCOM becomes G41 or G42, which offsets by the tool table's radius. If these "
                        "locations are the tool's centre, list only its wear there, or pass --no-cutcom.");
      }
    }
  }

  [[nodiscard]] Pose pose_of(const Step& step, const Angles& angles) const {
    const Pose zero = to_machine(state_.frame, {});
    Pose pose{step.tip};
    const auto set = [&](std::size_t axis, double angle) {
      pose[axis] =
          std::round((angle - zero[axis]) / io::radians_per_degree * 1e4) / 1e4 * io::radians_per_degree;
    };
    set(kinematics_.mechanism->tilt_axis, angles.tilt);
    set(kinematics_.mechanism->spin_axis, angles.spin);
    return pose;
  }

  void post_move(const Step& step, const Angles& angles) {
    const Pose end = pose_of(step, angles);
    const bool start_known = tip_.has_value();
    const Pose start = tip_.value_or(end);
    tip_ = end;
    const bool rapid = step.feed == 0;
    const bool turns = start.abc != end.abc;
    if (compensating_ && (turns || (kinematics_.mechanism->tilts_head && step.tool_axis.z < 1 - 1e-8))) {
      io::fail_at({name_, step.line},
                  "LinuxCNC cannot compensate a cutter that tilts against its joints. Pass --no-cutcom.");
    }
    if (!start_known && step.circle) {
      io::fail_at({name_, step.line}, "this arc follows a tool change, so its start is not known");
    }
    if (!start_known && !rapid) {
      converter_.warn(step.line, "this cut starts from an unknown position, so only its end is transformed");
    }
    if (!start_known && !meant_.empty() && end.abc != joints_.abc) {
      converter_.warn(step.line,
                      "the rotaries turn on the way here from the tool change, by no programmed path. Check "
                      "the clearance.");
    }
    const TipPath path = path_to(step, start, end, name_);
    // As in LinuxCNC, the feed is in degrees where the tip stands still.
    const double travel =
        path.length() > 1e-6 ? path.length() : norm(end.abc - start.abc) / io::radians_per_degree;
    if (start_known && travel == 0) {
      return;
    }
    const auto segments =
        converter_.convert({path, step.line, rapid, rapid ? 0 : travel / step.feed, start_known}, state_);
    set_blend_of_last_cut(converter_.blend_before());
    if (!rapid && !compensating_) {  // under G41 and G42, LinuxCNC refuses G64
      last_cut_ = {text_.size(), std::ssize(sources_), step.line};
    }
    for (const gcode::Segment& segment : segments) {
      post_segment(segment, step, start_known, turns ? FeedMode::inverse_time : FeedMode::per_minute);
    }
  }

  void set_blend_of_last_cut(double blend) {
    if (last_cut_ && std::exchange(blend_, blend) != blend) {
      text_.insert(last_cut_->offset, blend_words(blend, state_) + "\n");
      sources_.insert(sources_.begin() + last_cut_->line, last_cut_->source);
    }
    last_cut_.reset();
  }

  void post_segment(const gcode::Segment& segment, const Step& step, bool start_known, FeedMode mode) {
    std::string words;
    gcode::WordRules rules{.decimals = printed_decimals};
    rules.always = static_cast<gcode::AxisMask>(start_known ? 0 : gcode::xyz_axes | kinematics_.rotaries());
    const gcode::SaidMove said = append_move(words, segment, start_known ? joints_ : Pose{{}, joints_.abc},
                                             state_, settings_.machine, rules);
    if (start_known && !said.moves) {
      return;
    }
    double feed = 0;
    if (step.feed > 0) {
      feed = mode == FeedMode::inverse_time ? writable_feed(1 / minutes(segment), mode)
                                            : std::round(step.feed * 1e6) / 1e6;
      const bool new_mode = std::exchange(mode_, mode) != mode;
      if (std::exchange(feed_, feed) != feed || new_mode || mode == FeedMode::inverse_time) {
        append_feed_word(words, state_, mode, feed);
      }
      words.insert(0, new_mode ? feed_mode_word(mode) : "");
    }
    add_line(std::string_view(words).substr(1), step.line);
    joints_ = said.end;
    meant_.push_back({segment.end, feed, said.kind == gcode::Motion::arc ? segment.arc.sweep : 0});
  }

  void add_line(std::string_view line, int source) {
    text_.append(line).append("\n");
    sources_.push_back(source);
  }

  void verify() const {
    const auto where = [this](int line) {
      return io::Location{
          name_, sources_.at(static_cast<std::size_t>(std::clamp<long>(line, 1, std::ssize(sources_)) - 1))};
    };
    gcode::Program program;
    try {
      program = gcode::parse_program(text_, "the new program", {settings_.machine});
    } catch (const gcode::Rejection& rejection) {
      io::fail_at(
          where(rejection.line), "LinuxCNC rejects {}{}", rejection.what(),
          warned_of_compensation_ ? ". If these locations are the tool's centre, pass --no-cutcom." : "");
    }
    std::erase_if(program.moves, [](const gcode::Move& move) {
      return move.external || move.origin == gcode::Origin::machine;
    });
    for (std::size_t index = 0; index < meant_.size(); ++index) {
      const Meant& meant = meant_[index];
      const gcode::Move& move = program.moves.at(std::min(index, program.moves.size() - 1));
      const auto axes = static_cast<gcode::AxisMask>(gcode::xyz_axes | (kinematics_.rotaries() & ~wrapped()));
      if (program.moves.size() != meant_.size() || (differing_axes(move.end, meant.end, 1e-6) & axes) != 0 ||
          std::abs(move.arc.sweep - meant.sweep) > 1e-3 ||
          (meant.feed > 0 && std::abs(move.programmed_feed / meant.feed - 1) > 1e-6)) {
        io::fail_at(where(move.line),
                    "the new program would not do here what was meant, so nothing was written");
      }
    }
  }

  [[nodiscard]] gcode::AxisMask wrapped() const {
    gcode::AxisMask mask = 0;
    for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
      mask |= settings_.machine.limits[axis].wrapped ? gcode::axis_bit(axis) : gcode::AxisMask{0};
    }
    return mask;
  }

  const std::string& name_;
  const Settings& settings_;
  const Kinematics& kinematics_;
  Converter converter_;
  CutterLocations file_;
  std::vector<Angles> angles_;  // one for each move
  gcode::State state_{};
  std::optional<Pose> tip_;  // nothing at the start and after a tool change
  Pose joints_{};
  FeedMode mode_ = FeedMode::per_minute;
  double feed_ = 0;
  double blend_ = settings_.blend_tolerance;
  std::optional<CutStart> last_cut_;  // whose blend tolerance is still open
  bool compensating_ = false;
  bool warned_of_compensation_ = false;
  std::string text_;
  std::vector<int> sources_;  // the input's line for each line of the text
  std::vector<Meant> meant_;
};

}  // namespace

Result linearize_apt(std::string_view text, const std::string& name, const Settings& settings) {
  return Post(text, name, settings).run();
}

}  // namespace trammel::linearize

#include "linearize/converter.h"

#include <algorithm>

#include "gcode/rewriter.h"
#include "io/number.h"
#include "io/units.h"

namespace trammel::linearize {
namespace {

/// Rounding takes at most a tenth of the tolerance.
int decimals_for(double tolerance) { return tolerance >= 0.001 ? 4 : 5; }

/// Leaves room for what the search for a part's peak may miss.
double with_margin(double tolerance) { return 0.9995 * tolerance - 2e-6; }

}  // namespace

Converter::Converter(const Settings& settings, std::string name)
    : settings_(settings),
      name_(std::move(name)),
      decimals_(decimals_for(std::min(settings.tolerance, settings.rapid_tolerance))),
      corners_(settings.kinematics, settings.blend_tolerance) {
  limited_ = std::ranges::any_of(settings.machine.limits, [](const gcode::AxisLimits& limits) {
    return std::isfinite(limits.min) || std::isfinite(limits.max) || std::isfinite(limits.max_velocity);
  });
}

std::span<const gcode::Segment> Converter::convert(const TipMove& move, const gcode::State& state) {
  const Block block(settings_.kinematics, move.path, state, decimals_);
  segments_.clear();
  BlockResult outcome{.line = move.line, .angles = settings_.kinematics.angles_of(move.path.end())};
  const bool whole = !move.start_known || keep_arc(block, state);
  if (!move.start_known) {
    const Knot end = block.knot(1);
    segments_.push_back(make_line(block.knot(0).joints, end.joints, 1));
  } else if (whole) {
    const Knot end = block.knot(1);
    outcome.before = outcome.after = norm(end.tip - to_machine(state.frame, move.path.end()).xyz);
  } else {
    outcome.after = divide_into_lines(block, move);
    outcome.before = spacing_.undivided;
  }

  for (gcode::Segment& segment : segments_) {
    const double share = segment.feed;  // of the move, until here
    segment.feed = move.rapid || move.minutes <= 0 ? 0 : feed_length(segment) / (share * move.minutes);
    segment.kind = move.rapid ? gcode::Motion::rapid : segment.kind;
    watch_limits(segment, state, move.line);
  }
  note_corner(segments_.front(), segments_.back(), state);
  if (move.rapid) {
    ++result_.rapids_before;
    result_.rapids += segments_.size();
    return segments_;
  }
  outcome.parts = static_cast<std::uint32_t>(segments_.size());
  result_.blocks.push_back(outcome);
  result_.feed_blocks += segments_.size();
  result_.minutes += move.minutes;
  if (settings_.compare_methods) {
    compare_methods(block, whole, outcome.after);
  }
  return segments_;
}

void Converter::pass(const gcode::Move& move, const gcode::State& state) {
  if ((move.known_end & gcode::xyz_axes) == gcode::xyz_axes) {
    watch_limits(move, state, move.line);
  }
  note_corner(move, move, state);
  if (move.kind == gcode::Motion::rapid) {
    ++result_.rapids_before;
    ++result_.rapids;
    return;
  }
  result_.blocks.push_back({.line = move.line, .angles = settings_.kinematics.angles_of(move.end)});
  ++result_.feed_blocks;
  result_.minutes += minutes(move);
  for (MethodResult& method : result_.methods) {
    ++method.feed_blocks;
  }
}

bool Converter::keep_arc(const Block& block, const gcode::State& state) {
  const TipPath& path = block.path();
  if (path.sweep() == 0 || !block.rigid() || path.start().uvw != path.end().uvw) {
    return false;
  }
  // Long enough that rounding does not hide a lean which would matter over the arc's size.
  const double lever = 1e4;
  const Vec3 centre = block.joints_for(path.centre());
  const Vec3 axis = (block.joints_for(path.centre() + path.axis() * lever) - centre) / lever;
  const std::size_t normal = plane_axes(state.plane)[2];
  Vec3 lean = axis;
  lean[normal] = 0;
  if (norm(lean) * path.length() > 0.1 * settings_.tolerance) {
    return false;
  }
  const int sense = axis[normal] < 0 ? -1 : 1;
  const int count = turns(gcode::Arc{.sweep = path.sweep()});
  const gcode::Segment arc =
      make_arc(block.knot(0).joints, block.knot(1).joints, state.plane, centre, sense * count, 1);
  // Rounding can turn a very short arc into a full circle, or the reverse.
  if (std::abs(std::abs(arc.arc.sweep) - path.sweep()) > 0.1 || radius_at(arc, 0) < 0.01) {
    return false;
  }
  for (const double t : {0.25, 0.5, 0.75}) {
    if (distance_to(arc, block.joints_for(path.pose_at(t).xyz)) > 0.5 * settings_.tolerance) {
      return false;
    }
  }
  segments_.push_back(arc);
  return true;
}

double Converter::divide_into_lines(const Block& block, const TipMove& move) {
  const double tolerance = move.rapid ? settings_.rapid_tolerance : settings_.tolerance;
  divide(block, with_margin(tolerance), settings_.method, spacing_);
  const double worst = std::ranges::max(spacing_.errors);
  const bool guaranteed = settings_.method == Method::fewest || settings_.method == Method::bisect;
  if (spacing_.knots.empty() || (guaranteed && worst > tolerance)) {
    io::fail_at({name_, move.line},
                "this block cannot keep {} mm in {} parts. Check its angles, or widen the tolerance.",
                io::trimmed(tolerance, 6), max_parts);
  }
  if (result_.feed_blocks + result_.rapids + spacing_.knots.size() > max_blocks) {
    io::fail_at({name_, move.line}, "the result would have more than {} blocks. Widen the tolerance.",
                max_blocks);
  }
  for (std::size_t part = 1; part < spacing_.knots.size(); ++part) {
    const Knot& from = spacing_.knots[part - 1];
    const Knot& to = spacing_.knots[part];
    segments_.push_back(make_line(from.joints, to.joints, to.t - from.t));
  }
  return worst;
}

void Converter::note_corner(const gcode::Segment& first, const gcode::Segment& last,
                            const gcode::State& state) {
  if (first.kind == gcode::Motion::rapid) {  // LinuxCNC does not blend a rapid with a cut
    corners_.stop();
    blend_before_ = settings_.blend_tolerance;
  } else {
    blend_before_ = corners_.next(first, last, state.frame);
  }
}

void Converter::compare_methods(const Block& block, bool whole, double error) {
  for (std::size_t index = 0; index < method_names.size(); ++index) {
    MethodResult& method = result_.methods[index];
    if (!whole) {
      divide(block, with_margin(settings_.tolerance), static_cast<Method>(index), spacing_);
    }
    method.feed_blocks += whole ? 1 : spacing_.errors.size();
    method.worst = std::max(method.worst, whole ? error : std::ranges::max(spacing_.errors));
  }
}

void Converter::watch_limits(const gcode::Segment& segment, const gcode::State& state, int line) {
  const double programmed = minutes(segment);
  double needed = programmed;
  const gcode::Pose end = limited_ ? to_machine(state.frame, segment.end) : gcode::Pose{};
  const gcode::Pose travel = limited_ ? end - to_machine(state.frame, segment.start) : gcode::Pose{};
  for (std::size_t axis = 0; limited_ && axis < gcode::axis_count; ++axis) {
    const gcode::AxisLimits& limits = settings_.machine.limits[axis];
    const double limit = std::clamp(end[axis], limits.min, std::max(limits.min, limits.max));
    if (std::abs(end[axis] - limit) > 2e-6 && !limits.wrapped && !gcode::has_axis(past_travel_, axis)) {
      const bool rotary = gcode::is_rotary(axis);
      const double unit = rotary ? io::radians_per_degree : settings_.machine.unit;
      const std::string what = fmt::format("{} goes to {}, past its limit of {}", gcode::axis_letters[axis],
                                           io::trimmed(end[axis] / unit, 4), io::trimmed(limit / unit, 4));
      if (rotary) {
        io::fail_at({name_, line}, "{}. Post the path again within the limits.", what);
      }
      warn(line, what + " in machine coordinates. Check the work offset.");
      past_travel_ |= gcode::axis_bit(axis);
    }
    const double own = std::abs(travel[axis]) / (60 * limits.max_velocity);
    if (programmed > 0 && own > 1.001 * programmed) {
      Slowing& slowing = slowings_[axis];
      slowing.first_line = slowing.blocks++ == 0 ? line : slowing.first_line;
      slowing.worst_line = own / programmed > slowing.worst ? line : slowing.worst_line;
      slowing.worst = std::max(slowing.worst, own / programmed);
      needed = std::max(needed, own);
    }
  }
  result_.limited_minutes += needed - programmed;
}

void Converter::warn(int line, const std::string& what) {
  result_.warnings.push_back(io::located({name_, line}, what));
}

std::vector<std::string> Converter::preamble() const {
  std::vector<std::string> lines{
      gcode::make_comment(fmt::format("{}: run it in identity kinematics", joint_space_mark)),
      gcode::make_comment(fmt::format("For {}; tip tolerance {} mm", settings_.kinematics.description(),
                                      io::trimmed(settings_.tolerance, 6))),
      gcode::make_comment(settings_.machine.ini.empty()
                              ? "Valid only with work offsets of zero"
                              : "Valid only with the offsets that the machine had when this was written")};
  if (settings_.selects_identity) {
    lines.emplace_back("M429");
  }
  return lines;
}

std::string blend_words(double blend, const gcode::State& state) {
  // Q0: LinuxCNC would otherwise join blocks that are straight in XYZ, to within P.
  return blend == 0 ? "G61.1" : fmt::format("G64 P{} Q0", io::trimmed(blend / word_unit(state, 2), 8));
}

Result Converter::finish(std::string text) {
  for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
    if (const Slowing& slowing = slowings_[axis]; slowing.blocks > 0) {
      warn(slowing.worst_line,
           fmt::format("the velocity limit of {} slows the tip to {:.3g}% of its feed here; it slows {} "
                       "blocks in all, from line {}",
                       gcode::axis_letters[axis], 100 / slowing.worst, slowing.blocks, slowing.first_line));
    }
  }
  const BlockResult worst = result_.worst(&BlockResult::after);
  if (worst.after > settings_.tolerance && !settings_.check_only) {
    warn(worst.line,
         fmt::format("the method '{}' misses the tolerance: the tip strays {} mm here",
                     method_names[static_cast<std::size_t>(settings_.method)], io::trimmed(worst.after, 6)));
  }
  result_.limited_minutes += result_.minutes;
  result_.text = std::move(text);
  return std::move(result_);
}

}  // namespace trammel::linearize

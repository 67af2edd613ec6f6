#include "turning/correct.h"

#include <algorithm>
#include <utility>

#include "gcode/rewriter.h"
#include "io/error.h"
#include "turning/knots.h"
#include "turning/path_mode.h"

namespace trammel::turning {
namespace {

using gcode::Motion;
using gcode::Move;
using gcode::Segment;

constexpr double shortest_block = 1;
constexpr double unscanned_warning = 5;  // mm of a pass beyond the scan
// LinuxCNC takes a bend at full feed if it needs a tenth of the acceleration for one servo period. This is
// that change of velocity, in mm/s, for 500 mm/s² and 1 ms.
constexpr double unnoticed_velocity_change = 0.05;

// The shoulders and fillets, where cutting conditions change and with them the error.
std::vector<Interval> steps_of(const Outline& outline) {
  constexpr double longest_fillet = 6;
  std::vector<Interval> steps;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Edge& edge = outline[i];
    const bool jumps = i > 0 && length(edge.from - outline[i - 1].to) > 0.01;
    if (jumps || edge.curved) {
      const Interval step{jumps ? outline[i - 1].to.z : edge.from.z, edge.curved ? edge.to.z : edge.from.z};
      if (!steps.empty() && step.low <= steps.back().high + same_place) {
        steps.back().high = step.high;
      } else {
        steps.push_back(step);
      }
    }
  }
  std::erase_if(steps, [](const Interval& step) { return step.high - step.low > longest_fillet; });
  return steps;
}

// An arc keeps its radius, which compensation may depend on. Near a half circle that is ill-conditioned, so
// there it keeps its angle.
Segment with_ends_shifted(Segment segment, double start_x, double end_x) {
  const Point old_chord{segment.end.xyz.z - segment.start.xyz.z, segment.end.xyz.x - segment.start.xyz.x};
  segment.start.xyz.x += start_x;
  segment.end.xyz.x += end_x;
  segment.feed = 0;
  if (segment.kind != Motion::arc) {
    return segment;
  }
  const Point start{segment.start.xyz.z, segment.start.xyz.x};
  const Point chord = old_chord + Point{0, end_x - start_x};
  const Point arm = Point{segment.arc.centre.z, segment.arc.centre.x + start_x} - start;
  Point centre = start + arm;
  if (length(old_chord) > 0.01) {
    const double aside = cross(unit(old_chord), arm);
    const double squared = dot(arm, arm) - dot(chord, chord) / 4;
    const double offset = std::abs(aside) > length(arm) / 4 && squared > 0
                              ? std::copysign(std::sqrt(squared), aside)
                              : aside * length(chord) / length(old_chord);
    centre = start + chord * 0.5 + unit({-chord.h, chord.z}) * offset;
  }
  return gcode::make_arc(segment.start, segment.end, segment.arc.plane,
                         {centre.h, segment.arc.centre.y, centre.z}, gcode::turns(segment.arc));
}

class Corrector {
 public:
  Corrector(const gcode::Program& program, const Scan& scan, const CorrectOptions& options)
      : program_(program),
        scan_(scan),
        options_(options),
        decimals_(options.tolerance < 0.001 ? 6 : 5),
        rewriter_(program, {.decimals = decimals_}) {}

  Corrected run() {
    PassChoice choice = options_.choice;
    choice.inside = choice.inside ? choice.inside : scan_.inside;
    Finishing finishing = find_finishing(program_, choice);
    result_.side = finishing.side;
    result_.notes = std::move(finishing.notes);
    result_.outline = std::move(finishing.outline);
    require_overlap();
    result_.error = filter_scan(scan_.points, steps_of(result_.outline), options_.cutoff);
    for (const Pass& pass : finishing.passes) {
      correct(pass);
    }
    std::ranges::stable_sort(result_.correction.knots, {}, &ErrorPoint::z);
    result_.largest_correction = worst_error(result_.correction.knots);
    for (std::string& note : protect_added_blocks(program_, split_moves_, rewriter_)) {
      result_.notes.push_back(std::move(note));
    }
    gcode::Rewritten rewritten = rewriter_.finish();
    result_.text = std::move(rewritten.text);
    result_.notes.insert(result_.notes.end(), rewritten.notes.begin(), rewritten.notes.end());
    return std::move(result_);
  }

 private:
  void require_overlap() {
    const auto [low, high] = std::ranges::minmax(scan_.points, {}, &ErrorPoint::z);
    const double back = result_.outline.front().from.z;
    const double front = result_.outline.back().to.z;
    const std::string ranges =
        fmt::format("the scan covers Z{:.3f} to Z{:.3f} mm, and the finishing pass Z{:.3f} to Z{:.3f}", low.z,
                    high.z, back, front);
    const double shared = std::min(high.z, front) - std::max(low.z, back);
    if (shared < 0 || shared < std::min(high.z - low.z, front - back) / 4) {
      io::fail_at({scan_.name}, "{}. Are both in the same work coordinates and units?", ranges);
    }
    if (std::max(low.z - back, front - high.z) > unscanned_warning) {
      result_.notes.push_back(ranges + "; beyond the scan, the correction stays level");
    }
  }

  [[nodiscard]] double rounded(double correction) const {
    return options_.step > 0 ? options_.step * std::round(correction / options_.step) : correction;
  }

  // From just inside the move, since the error may step at its end.
  [[nodiscard]] double wanted(const Move& move, double t) const {
    const double margin = std::min(0.25, 1e-3 / gcode::length(move));
    return -result_.error.at(gcode::point_at(move, std::clamp(t, margin, 1 - margin)).z);
  }

  // For each point of the pass, from its start. A face takes its ends from the cuts that it joins. A point on
  // the axis stays, and so does the far end of a move in from the air or out into it.
  [[nodiscard]] std::vector<double> corner_corrections(const Pass& pass) const {
    std::vector<double> corrections;
    for (std::size_t i = pass.begin; i <= pass.end; ++i) {
      double sum = 0;
      int count = 0;
      if (i > pass.begin && moves_along_z(program_.moves[i - 1])) {
        sum += wanted(program_.moves[i - 1], 1);
        ++count;
      }
      if (i < pass.end && moves_along_z(program_.moves[i])) {
        sum += wanted(program_.moves[i], 0);
        ++count;
      }
      const double x = i < pass.end ? program_.moves[i].start.xyz.x : program_.moves[i - 1].end.xyz.x;
      corrections.push_back(count == 0 || std::abs(x) < same_place ? 0 : rounded(sum / count));
    }
    return corrections;
  }

  [[nodiscard]] double x_shift(double correction) const {
    return (result_.side.negative_x ? -correction : correction) / 2;
  }

  [[nodiscard]] bool noticeable(double correction) const {
    return std::abs(correction) > std::pow(10.0, -decimals_);
  }

  void correct(const Pass& pass) {
    const std::vector<double> corners = corner_corrections(pass);
    std::vector<Segment> link = arrive(pass.begin, corners.front());
    for (std::size_t i = pass.begin; i < pass.end; ++i) {
      const Move& move = program_.moves[i];
      std::vector<double> curve = curve_of(i, corners[i - pass.begin], corners[i - pass.begin + 1]);
      const std::vector<Knot> knots = knots_of(move, curve);
      const auto t = [&](const Knot& knot) {
        return static_cast<double>(knot.index) / static_cast<double>(curve.size() - 1);
      };
      std::vector<Segment> blocks = std::exchange(link, {});
      for (std::size_t k = 1; k < knots.size(); ++k) {
        blocks.push_back(with_ends_shifted(gcode::sub_range(move, t(knots[k - 1]), t(knots[k])),
                                           x_shift(knots[k - 1].value), x_shift(knots[k].value)));
      }
      if (moves_along_z(move)) {
        record(i, knots, curve.size() - 1);
      }
      const bool changes =
          std::ranges::any_of(knots, [&](const Knot& knot) { return noticeable(knot.value); });
      if (changes || (options_.expand_cycles && move.origin == gcode::Origin::lathe_cycle)) {
        rewriter_.replace(i, blocks);
      }
      result_.added_blocks += blocks.size() - 1;
      ++result_.moves;
    }
  }

  // The move before the pass now ends at the corrected start. If it cannot, a short link goes there.
  std::vector<Segment> arrive(std::size_t first, double correction) {
    if (!noticeable(correction)) {
      return {};
    }
    if (first > 0) {
      const Move& before = program_.moves[first - 1];
      const bool approaches =
          before.kind == Motion::rapid && is_placed(before.known_end) &&
          (before.origin == gcode::Origin::plain || before.origin == program_.moves[first].origin);
      if (approaches && gcode::obstacle(program_, first - 1, gcode::Edit::replace).empty()) {
        rewriter_.replace(first - 1, std::vector{with_ends_shifted(before, 0, x_shift(correction))});
        return {};
      }
    }
    const gcode::Pose& start = program_.moves[first].start;
    return {with_ends_shifted(gcode::make_line(start, start), 0, x_shift(correction))};
  }

  // The moves that begin and end compensation are not split: their shape depends on their whole length.
  [[nodiscard]] std::vector<double> curve_of(std::size_t index, double first, double last) const {
    const Move& move = program_.moves[index];
    const gcode::Side before =
        index == 0 ? gcode::Side::none : program_.state(program_.moves[index - 1]).compensation;
    const bool splits = moves_along_z(move) && before == program_.state(move).compensation &&
                        std::min(std::abs(move.start.xyz.x), std::abs(move.end.xyz.x)) > same_place;
    const int parts = splits ? static_cast<int>(std::clamp(gcode::length(move) / 0.25, 1.0, 400.0)) : 1;
    std::vector<double> curve{first};
    for (int i = 1; i < parts; ++i) {
      curve.push_back(wanted(move, static_cast<double>(i) / parts));
    }
    curve.push_back(last);
    return curve;
  }

  [[nodiscard]] std::vector<Knot> knots_of(const Move& move, const std::vector<double>& curve) const {
    const double per_interval =
        std::max(gcode::length(move), same_place) / static_cast<double>(curve.size() - 1);
    const auto shortest = static_cast<std::size_t>(std::ceil(shortest_block / per_interval));
    constexpr double for_rounding = 0.95;
    return options_.step > 0 ? quantised_blocks(curve, options_.step, shortest)
                             : fewest_blocks(curve, for_rounding * options_.tolerance, shortest);
  }

  void record(std::size_t index, const std::vector<Knot>& knots, std::size_t intervals) {
    const Move& move = program_.moves[index];
    double last_slope = 0;
    double sharpest = 0;
    for (std::size_t k = 1; k < knots.size(); ++k) {
      const double from = static_cast<double>(knots[k - 1].index) / static_cast<double>(intervals);
      const double to = static_cast<double>(knots[k].index) / static_cast<double>(intervals);
      const int parts = static_cast<int>(std::clamp((to - from) * gcode::length(move) * 2, 1.0, 200.0));
      for (int i = 0; i <= parts; ++i) {
        const double t = from + (to - from) * i / parts;
        const double value = knots[k - 1].value + (knots[k].value - knots[k - 1].value) * i / parts;
        const Vec3 at = gcode::point_at(move, t);
        require_allowed(move, at, wanted(move, t));
        require_allowed(move, at, value);
        result_.correction.knots.push_back({at.z, value});
        result_.largest_miss = std::max(result_.largest_miss, std::abs(value - wanted(move, t)));
      }
      const double slope = (knots[k].value - knots[k - 1].value) / 2 / ((to - from) * gcode::length(move));
      sharpest = std::max(sharpest, k > 1 ? std::abs(slope - last_slope) : 0);
      last_slope = slope;
    }
    if (knots.size() > 2) {
      split_moves_.push_back(index);
    }
    if (sharpest * move.feed / 60 > unnoticed_velocity_change) {
      result_.notes.push_back(io::located({program_.name, move.line},
                                          "the correction bends sharply for this feed, and LinuxCNC may slow "
                                          "there; a longer --cutoff smooths it"));
    }
    result_.sharpest_bend = std::max(result_.sharpest_bend, sharpest);
  }

  // The scanned surface is off by the error, and the new path by as much the other way.
  void require_allowed(const Move& move, const Vec3& at, double correction) const {
    const io::Location where{program_.name, move.line};
    if (std::abs(correction) > options_.max_correction) {
      io::fail_at(
          where,
          "at Z{:.3f} the diameter would change by {:.4f} mm, which is past the limit of {:.4f} mm. Check "
          "the scan's units and zero, or raise --max-correction.",
          at.z, correction, options_.max_correction);
    }
    const double allowance = options_.allowance.value_or(scan_.allowance);
    if (allowance > 0 && result_.side.height(correction) >= allowance) {
      io::fail_at(
          where,
          "at Z{:.3f} a correction of {:.4f} mm would leave nothing to cut of an allowance of {:.4f} mm. "
          "Leave more for the finishing pass.",
          at.z, correction, allowance);
    }
  }

  const gcode::Program& program_;
  const Scan& scan_;
  const CorrectOptions& options_;
  int decimals_;
  gcode::Rewriter rewriter_;
  std::vector<std::size_t> split_moves_;
  Corrected result_;
};

}  // namespace

Corrected correct_finishing(const gcode::Program& program, const Scan& scan, const CorrectOptions& options) {
  if (scan.points.empty()) {
    io::fail_at({scan.name}, "the scan is empty");
  }
  if (options.choice.inside && scan.inside && options.choice.inside != scan.inside) {
    io::fail_at({scan.name}, "this is a scan of the {}", Side{*scan.inside}.name());
  }
  return Corrector(program, scan, options).run();
}

}  // namespace trammel::turning

// Has LinuxCNC interpret a draft, and compares each move with what was meant.
#include <algorithm>
#include <cmath>

#include "gcode/edits.h"
#include "io/error.h"

namespace trammel::gcode {
namespace {

bool same_frame(const Frame& a, const Frame& b) {
  return a == b || (a.system == b.system && std::abs(a.rotation - b.rotation) < 1e-9 &&
                    (differing_axes(a.work_offset, b.work_offset, 1e-6) |
                     differing_axes(a.g92_offset, b.g92_offset, 1e-6) |
                     differing_axes(a.tool_offset, b.tool_offset, 1e-6)) == 0);
}

class DraftChecker {
 public:
  DraftChecker(const Edits& edits, const Draft& draft)
      : edits_(edits), program_(edits.program), draft_(draft), step_(edits.step()) {}

  [[nodiscard]] Program check() const {
    Program read;
    try {
      read = parse_program(draft_.result.text, "the new program", program_.options);
    } catch (const Rejection& rejection) {
      refuse_at(old_line(rejection.line), std::string("LinuxCNC rejects ") + rejection.what());
    }
    read.name = program_.name;
    const std::vector<Intent>& intents = draft_.intents;
    for (std::size_t index = 0; index < std::min(read.moves.size(), intents.size()); ++index) {
      const Move& move = read.moves[index];
      if (const char* fault = difference(intents[index], move, read.state(move))) {
        refuse_at(program_.moves[intents[index].source].line, fault);
      }
    }
    if (read.moves.size() != intents.size()) {
      refuse_at(0, "it has another number of moves");
    }
    if (read.events != program_.events || read.text != draft_.result.text) {
      refuse_at(0, "it ends differently");
    }
    check_compensated(read);
    return read;
  }

 private:
  [[nodiscard]] const char* difference(const Intent& intent, const Move& move, const State& state) const {
    const Move& source = program_.moves[intent.source];
    const State& old = program_.state(source);
    const bool rounded = intent.segment != Intent::unchanged;
    const Segment& meant = rounded ? draft_.segments[intent.segment] : source;
    if (move.kind != meant.kind) {
      return "it makes another kind of move";
    }
    if ((differing_axes(move.end, meant.end, rounded ? step_ : 1e-7) & intent.axes) != 0) {
      return "the move ends elsewhere";
    }
    if (move.kind == Motion::arc && !same_arc(move, meant, rounded || intent.axes != all_axes)) {
      return "the arc takes another way";
    }
    // Threads take their feed from the spindle, whatever F is.
    if (move.kind != Motion::rapid && source.origin != Origin::threading &&
        (state.feed_mode != intent.feed_mode ||
         std::abs(move.programmed_feed - intent.programmed_feed) > 1e-6 * intent.programmed_feed)) {
      return "the feed is another";
    }
    if (move.events != source.events) {
      return "it switches the spindle, coolant, tool or an output at another point";
    }
    if (!same_frame(state.frame, old.frame)) {
      return "the offsets are others";
    }
    const Side side = edits_.drops_compensation(source) ? Side::none : old.compensation;
    return state.compensation == side ? nullptr : "cutter compensation differs";
  }

  [[nodiscard]] bool same_arc(const Segment& arc, const Segment& meant, bool rounded) const {
    const std::size_t normal = plane_axes(arc.arc.plane)[2];
    Vec3 centres = arc.arc.centre - meant.arc.centre;
    centres[normal] = 0;
    const double along = std::abs(arc.arc.sweep - meant.arc.sweep) * radius_at(meant, 0);
    return arc.arc.plane == meant.arc.plane && std::max(norm(centres), along) < (rounded ? 20 * step_ : 1e-5);
  }

  /// Where only feeds changed, the cutter must take the same path as before.
  void check_compensated(const Program& read) const {
    const auto replaces = [](const MoveEdit& edit) { return edit.kind == Edit::replace; };
    if (read.compensated.empty() || !edits_.dropped_compensation.empty() ||
        std::ranges::any_of(edits_.moves, replaces)) {
      return;
    }
    auto old = program_.compensated.begin();
    for (auto move = read.compensated.begin();
         move != read.compensated.end() && old != program_.compensated.end(); ++move) {
      if (differing_axes(move->end, old->end, 20 * step_) == 0) {
        ++old;
      } else if (distance_to(*old, move->end.xyz) > 20 * step_) {
        refuse_at(old->line, "the compensated path is another");
      }
    }
  }

  [[nodiscard]] int old_line(int new_line) const {
    const std::vector<int>& starts = draft_.line_starts;
    return static_cast<int>(std::ranges::upper_bound(starts, new_line) - starts.begin());
  }

  [[noreturn]] void refuse_at(int line, const std::string& fault) const {
    io::fail_at({program_.name, line},
                "the rewritten program would not do here what was meant, so nothing was written: {}", fault);
  }

  const Edits& edits_;
  const Program& program_;
  const Draft& draft_;
  double step_;
};

}  // namespace

Program check_draft(const Edits& edits, const Draft& draft) { return DraftChecker(edits, draft).check(); }

}  // namespace trammel::gcode

// Writes the edited blocks. It walks the moves in the order in which they run, and follows three things in
// which the new program may differ from the old at that point: position, motion mode, and feed.
#include <algorithm>
#include <cmath>

#include "gcode/edits.h"
#include "gcode/line_editor.h"
#include "gcode/mend.h"
#include "gcode/words.h"
#include "io/error.h"

namespace trammel::gcode {
namespace {

/// Whether the feed in force may be seen, saved or carried elsewhere by a token of a line that does not move.
bool ends_straight_code(const Token& token) {
  const int m_code = code_of(token, 'M') / 10;
  return token.kind == TokenKind::control || token.kind == TokenKind::block_delete ||
         token.kind == TokenKind::other || (m_code >= 70 && m_code < 100) || is_units_word(token) ||
         (token.kind != TokenKind::comment && token.text.find('#') != std::string_view::npos);
}

bool ends_program(const Token& token) { return code_of(token, 'M') == 20 || code_of(token, 'M') == 300; }

class DraftWriter {
 public:
  explicit DraftWriter(const Edits& edits)
      : edits_(edits),
        program_(edits.program),
        moves_(edits.program.moves),
        line_end_(line_end_of(program_.text)),
        line_feeds_(program_.line_begin.size()),
        new_lines_(program_.line_begin.size()) {}

  Draft write() {
    choose_line_feeds();
    draft_.intents.reserve(moves_.size() + edits_.pieces.size() + edits_.segments.size());
    for (first_ = 0; first_ < moves_.size(); first_ = last_ + 1) {
      bool rewritten = changes_path(first_);
      for (last_ = first_; !ends_block(program_, last_);) {
        rewritten = changes_path(++last_) || rewritten;
      }
      const std::size_t begin = written_.size();
      changed_ = false;
      if (rewritten || must_rejoin()) {
        write_block();
      } else {
        keep_block();
      }
      if (other_feed_ && !feed_can_wait()) {
        restore_feed();
      }
      record_line(begin);
    }
    assemble();
    return std::move(draft_);
  }

 private:
  struct Feed {
    FeedMode mode;
    double programmed;
  };
  struct Part {
    Segment segment;
    std::size_t source;
    ReplaceOptions options{};
  };
  struct NewLine {
    std::size_t begin = 0;
    std::size_t end = 0;
    bool changed = false;
  };

  [[nodiscard]] const Move& head() const { return moves_[first_]; }
  [[nodiscard]] const State& state() const { return program_.state(moves_[last_]); }
  [[nodiscard]] std::size_t line_index() const { return static_cast<std::size_t>(head().line); }

  [[nodiscard]] bool changes_path(std::size_t index) const {
    const std::optional<Edit> kind = edits_.moves[index].kind;
    return kind == Edit::split || kind == Edit::replace || edits_.drops_compensation(moves_[index]);
  }

  [[nodiscard]] double programmed_feed_of(std::size_t index) const {
    const Move& move = moves_[index];
    const State& modes = program_.state(move);
    return programmed_feed_for(move, modes, modes.feed_mode, move, edits_.moves[index].feed);
  }

  /// One F for each line that has a feed edit: the lowest that any of its moves asks for.
  void choose_line_feeds() {
    for (std::size_t index = 0; index < moves_.size(); ++index) {
      if (edits_.moves[index].kind == Edit::feed) {
        line_feeds_[static_cast<std::size_t>(moves_[index].line)] = INFINITY;
      }
    }
    for (std::size_t index = 0; index < moves_.size(); ++index) {
      double& feed = line_feeds_[static_cast<std::size_t>(moves_[index].line)];
      if (feed > 0 && moves_[index].kind != Motion::rapid && !moves_[index].external) {
        feed = std::min(feed, programmed_feed_of(index));
      }
    }
  }

  /// Whether a straight move that is not edited would miss its end point as it is written.
  [[nodiscard]] bool must_rejoin() const {
    const Move& move = head();
    return shifted_ != 0 && edits_.options.rejoin && can_rejoin(first_) &&
           (state().incremental || (shifted_ & move.known_end & ~move.named) != 0);
  }

  [[nodiscard]] bool can_rejoin(std::size_t index) const {
    const Move& move = moves_[index];
    return move.kind != Motion::arc && move.origin == Origin::plain &&
           obstacle(program_, index, Edit::replace).empty();
  }

  /// Whether the next block has to start where it used to.
  [[nodiscard]] bool needs_link() const {
    const std::size_t next = last_ + 1;
    if (next == moves_.size() || edits_.moves[next].kind == Edit::replace ||
        edits_.drops_compensation(moves_[next])) {
      return false;
    }
    const Move& move = moves_[next];
    if (move.origin == Origin::machine || (move.known_start & xyz_axes) == 0) {
      return move.kind == Motion::arc;
    }
    return move.kind == Motion::arc || (edits_.options.rejoin && !can_rejoin(next));
  }

  /// The axes on which the block ends at the same place wherever it starts.
  [[nodiscard]] AxisMask absolute_axes() const {
    const Move& move = moves_[last_];
    if (move.origin == Origin::machine) {
      return move.named != 0 ? move.named : (move.code < 0 ? all_axes : 0);
    }
    return state().incremental ? 0 : move.named;
  }

  void keep_block() {
    const double line_feed = line_feeds_[line_index()];
    if (line_feed > 0 || other_feed_ || other_code_) {
      adjust_modes(line_feed);
    }
    const Move& move = head();
    const bool plain = move.origin == Origin::plain && !move.external && first_ == last_;
    const AxisMask before = shifted_;
    if (shifted_ != 0) {
      set_shift(shift_, static_cast<AxisMask>(shifted_ & ~absolute_axes()));
    }
    for (std::size_t index = first_; index <= last_; ++index) {
      draft_.intents.push_back(
          {static_cast<std::uint32_t>(index), Intent::unchanged,
           line_feed > 0 && !moves_[index].external ? line_feed : moves_[index].programmed_feed,
           program_.state(moves_[index]).feed_mode,
           static_cast<AxisMask>(all_axes & ~(plain ? shifted_ : before))});
    }
  }

  /// Gives a block whose path stays its own F, and any mode that it used to inherit.
  void adjust_modes(double line_feed) {
    const Move& move = moves_[last_];
    const FeedMode mode = state().feed_mode;
    line_.load(edits_.line(move.line));
    std::string first;
    if (other_code_ && move.code >= 0 && !move.external) {
      if (*other_code_ != move.code && !line_.has(is_motion_word)) {
        append_word(first, 'G', move.code / 10.0, 1);
      }
      other_code_.reset();
    }
    follow_feed_words();
    words_.clear();
    const auto feeds = [](const Move& part) { return part.kind != Motion::rapid; };
    if (std::any_of(&head(), &move + 1, feeds) && !move.external) {
      const double wanted = line_feed > 0 ? line_feed : move.programmed_feed;
      const bool wrong_mode = other_feed_ && other_feed_->mode != mode;
      const double in_force =
          other_feed_ && !line_.has(is_feed_word) ? other_feed_->programmed : move.programmed_feed;
      first += wrong_mode ? feed_mode_word(mode) : "";
      if (wanted > 0 && (wanted != in_force || (wrong_mode && !line_.has(is_feed_word)))) {
        set_units_first();
        line_.remove(is_feed_word);
        append_feed_word(words_, state(), mode, wanted);
      }
      leave_feed({mode, wanted});
    }
    if (!first.empty() || !words_.empty()) {
      changed_ = true;
      line_.write(written_, first, words_);
      written_ += line_end_;
    }
  }

  /// The loaded line's own feed words bring the new program back in step.
  void follow_feed_words() {
    if (other_feed_ && (line_.has(is_feed_mode_word) ||
                        (other_feed_->mode != FeedMode::inverse_time && line_.has(is_feed_word)))) {
      other_feed_.reset();
    }
  }

  void leave_feed(const Feed& feed) {
    const bool same = feed.mode == state().feed_mode && (feed.mode == FeedMode::inverse_time ||
                                                         feed.programmed == moves_[last_].programmed_feed);
    other_feed_ = same ? std::nullopt : std::optional(feed);
  }

  /// LinuxCNC reads F before a G20 or G21 of the same block.
  void set_units_first() {
    if (line_.has(is_units_word)) {
      add_line(line_.words(is_units_word));
    }
  }

  void add_line(std::string_view words) { written_.append(words.substr(1)).append(line_end_); }

  void set_shift(const Pose& shift, AxisMask axes) {
    shifted_ = axes;
    for (std::size_t axis = 0; axis < axis_count; ++axis) {
      shift_[axis] = has_axis(axes, axis) ? shift[axis] : 0;
    }
  }

  void collect_parts(std::size_t index) {
    const Move& move = moves_[index];
    const MoveEdit& edit = edits_.moves[index];
    const auto add = [&](Segment segment, double feed) {
      segment.feed = feed;
      parts_.push_back({segment, index});
    };
    if (edit.kind == Edit::replace) {
      for (const Segment& segment : std::span(edits_.segments).subspan(edit.begin, edit.count)) {
        parts_.push_back({segment, index, edit.options});
      }
    } else if (edits_.drops_compensation(move)) {
      const auto pieces = std::span(edits_.pieces).subspan(edit.begin, edit.count);
      for (const Move& followed : program_.tool_path(index)) {
        add(followed, pieces.empty() ? edit.feed : std::ranges::min(pieces, {}, &Piece::feed).feed);
      }
    } else if (edit.kind == Edit::split) {
      double from = 0;
      for (const Piece& piece : std::span(edits_.pieces).subspan(edit.begin, edit.count)) {
        add(sub_range(move, from, piece.until), piece.feed);
        from = piece.until;
      }
    } else {
      add(move, edit.feed);
    }
  }

  void remove_path_words() {
    const bool cycle = head().origin == Origin::lathe_cycle;
    const bool takes_p =
        !line_.has([](const Token& t) { return code_of(t, 'G') == 40 || code_of(t, 'G') == 640; });
    const std::string_view letters = cycle                        ? "XZUWQDEPIR"
                                     : head().kind != Motion::arc ? "XYZABCUVW@^"
                                     : takes_p                    ? "XYZABCUVW@^IJKRP"
                                                                  : "XYZABCUVW@^IJKR";
    line_.remove([&](const Token& t) {
      return letters.find(t.letter) != std::string_view::npos || is_motion_word(t);
    });
  }

  /// The line keeps all that acts before its move. What acts after it goes with the last part.
  void write_block() {
    changed_ = true;
    parts_.clear();
    for (std::size_t index = first_; index <= last_; ++index) {
      collect_parts(index);
    }
    line_.load(edits_.line(head().line));
    computed_ += head().computed ? 1U : 0U;
    if (!other_code_ && line_.has(is_motion_word)) {
      other_code_ = -1;
    }
    remove_path_words();
    const std::string stops = line_.words(is_stop_word);
    line_.remove(is_stop_word);

    line_pending_ = true;
    at_ = head().start + shift_;
    const auto compensated = [this](const Move& move) {
      return program_.state(move).compensation != Side::none;
    };
    compensating_ = std::any_of(&head(), &moves_[last_] + 1, compensated);
    for (const Part& part : parts_) {
      write_part(part, &part == &parts_.back());
    }
    const Move& move = moves_[last_];
    if (differing_axes(at_, move.end, 1e-8) != 0 && needs_link()) {
      write_part({{move.kind == Motion::rapid ? Motion::rapid : Motion::line, at_, move.end}, last_}, true);
    }
    if (line_pending_) {
      follow_feed_words();
      const std::size_t begin = written_.size();
      line_.write(written_, "", "");
      written_ += written_.size() > begin ? line_end_ : "";
    }
    if (!stops.empty()) {
      add_line(stops);
    }
    set_shift(at_ - move.end, differing_axes(at_, move.end, 1e-8));
    if (other_code_ == move.code) {
      other_code_.reset();
    }
  }

  [[nodiscard]] WordRules rules_for(const Part& part, bool last) const {
    const Move& move = moves_[part.source];
    const State& modes = program_.state(move);
    WordRules rules{edits_.options.decimals};
    // A kink from rounding would swing the cutter's centre by its radius.
    if (modes.compensation != Side::none && edits_.moves[part.source].kind == Edit::split) {
      rules.decimals += 3;
    }
    rules.always = static_cast<AxisMask>(modes.incremental ? 0 : move.named & ~move.known_start);
    if (part.segment.kind == Motion::arc) {
      rules.always |=
          static_cast<AxisMask>(xyz_axes & ~axis_bit(plane_axes(modes.plane)[2]) & move.known_end);
    }
    if (part.options.axes != 0) {
      rules.always = rules.allowed = part.options.axes;
    }
    rules.exact = static_cast<AxisMask>(last ? ~differing_axes(part.segment.end, move.end, 1e-12) : 0);
    return rules;
  }

  void write_part(const Part& part, bool last) {
    const Move& move = moves_[part.source];
    const State& modes = program_.state(move);
    if (part.segment.kind == Motion::arc && norm(part.segment.start.xyz - at_.xyz) > 10 * edits_.step()) {
      write_part({make_line(at_, part.segment.start, part.segment.feed), part.source, part.options}, false);
    }
    words_.clear();
    const WordRules rules = rules_for(part, last);
    const SaidMove said = append_move(words_, part.segment, at_, modes, program_.options.machine, rules);
    if (!modes.incremental && part.options.axes == 0 && (said.named & ~move.known_end & ~move.named) != 0) {
      io::fail_at({program_.name, move.line},
                  "this move cannot be changed: the program has not yet said where each of its axes stands");
    }
    // A block that stands still on paper is needed if it may not on the machine.
    if (!said.moves && (modes.incremental || !last || (said.named & ~move.known_start) == 0)) {
      return;
    }
    follow_compensation(modes);

    Intent intent{static_cast<std::uint32_t>(part.source),
                  static_cast<std::uint32_t>(draft_.segments.size())};
    intent.axes = static_cast<AxisMask>(part.options.axes != 0 ? part.options.axes : all_axes);
    std::string first;
    if (said.kind != Motion::rapid) {
      intent.feed_mode = part.options.inverse_time ? FeedMode::inverse_time : modes.feed_mode;
      intent.programmed_feed =
          programmed_feed_for(move, modes, intent.feed_mode, part.segment, part.segment.feed);
      first = say_feed({intent.feed_mode, intent.programmed_feed});
    } else if (line_pending_) {
      follow_feed_words();
    }
    if (std::exchange(line_pending_, false)) {
      words_.insert(0, first);
      line_.write(written_, "", words_);
      written_ += line_end_;
    } else {
      add_line(first + words_);
    }
    draft_.intents.push_back(intent);
    draft_.segments.emplace_back(part.segment).kind = said.kind;
    other_code_ = said.code;
    at_ = said.end;
  }

  /// Appends F to the words if it is needed, and returns the feed mode's word if that is.
  std::string say_feed(const Feed& feed) {
    Feed in_force = other_feed_.value_or(Feed{state().feed_mode, moves_[last_].programmed_feed});
    bool say_mode = in_force.mode != feed.mode;
    if (line_pending_) {
      say_mode = say_mode || line_.has(is_feed_mode_word);
      in_force.programmed = line_.has(is_feed_word) || line_.has(is_units_word) ? 0 : in_force.programmed;
      line_.remove([](const Token& token) { return is_feed_word(token) || is_feed_mode_word(token); });
      set_units_first();
    }
    if (say_mode || feed.mode == FeedMode::inverse_time || feed.programmed != in_force.programmed) {
      append_feed_word(words_, state(), feed.mode, feed.programmed);
    }
    leave_feed(feed);
    return say_mode ? feed_mode_word(feed.mode) : "";
  }

  /// G70 goes to the start of its profile with cutter compensation off.
  void follow_compensation(const State& modes) {
    const bool wanted = modes.compensation != Side::none;
    const int line = state().compensation_line;
    if (wanted == std::exchange(compensating_, wanted) || line <= 0 ||
        edits_.drops_compensation(moves_[last_])) {
      return;
    }
    LineEditor switched_on;
    switched_on.load(program_.line(line));
    add_line(wanted ? switched_on.words(is_compensation_word) : " G40");
  }

  /// Whether the next block that moves can be left to restore the feed: it follows in a straight line of
  /// code, and can be changed.
  bool feed_can_wait() {
    const Move* next = last_ + 1 < moves_.size() ? &moves_[last_ + 1] : nullptr;
    const bool follows = next != nullptr && next->line > head().line;
    for (int number = head().line + 1; number < (follows ? next->line : program_.line_count() + 1);
         ++number) {
      line_.load(edits_.line(number));
      if (line_.has(ends_straight_code)) {
        return false;
      }
      follow_feed_words();
      if (!other_feed_ || line_.has(ends_program)) {
        return true;
      }
    }
    // G33 and G33.1 reject an F word.
    return follows && !next->external && !next->optional && !next->uneven && next->code / 10 != 33;
  }

  void restore_feed() {
    if (!std::exchange(changed_, true)) {
      line_.load(edits_.line(head().line));
      line_.write(written_, "", "");
      written_ += line_end_;
    }
    const FeedMode mode = state().feed_mode;
    words_ = other_feed_->mode != mode ? feed_mode_word(mode) : "";
    append_feed_word(words_, state(), mode, moves_[last_].programmed_feed);
    add_line(words_);
    other_feed_.reset();
  }

  /// A line that runs again comes out the same again.
  void record_line(std::size_t begin) {
    NewLine& line = new_lines_[line_index()];
    if (changed_ && !line.changed) {
      line = {begin, written_.size(), true};
    } else {
      written_.resize(begin);
    }
  }

  void assemble() {
    Rewritten& result = draft_.result;
    result.text.reserve(program_.text.size() + written_.size());
    int new_number = 1;
    for (int number = 1; number <= program_.line_count(); ++number) {
      const std::size_t begin = result.text.size();
      draft_.line_starts.push_back(new_number);
      if (const auto found = edits_.inserted.find(number); found != edits_.inserted.end()) {
        result.text += found->second;
      }
      const NewLine& line = new_lines_[static_cast<std::size_t>(number)];
      const bool retyped = edits_.texts.contains(number);
      if (line.changed) {
        result.text.append(written_, line.begin, line.end - line.begin);
      } else {
        result.text.append(edits_.line(number)).append(retyped ? line_end_ : "");
      }
      new_number += static_cast<int>(std::ranges::count(std::string_view(result.text).substr(begin), '\n'));
      result.changed_lines += line.changed || retyped ? 1 : 0;
    }
    result.moves = draft_.intents.size();
    if (computed_ > 0) {
      result.notes.push_back(
          io::located({program_.name},
                      fmt::format("{} rewritten blocks have numbers in place of their expressions; change "
                                  "parameters in the original program, and rewrite it again",
                                  computed_)));
    }
  }

  const Edits& edits_;
  const Program& program_;
  const std::vector<Move>& moves_;
  std::string_view line_end_;
  std::vector<double> line_feeds_;  // by line, as Move::programmed_feed; 0 if not edited
  std::vector<NewLine> new_lines_;  // by line, in written_
  std::string written_;
  Draft draft_;
  std::size_t computed_ = 0;

  // How the new program differs from the old after the last block.
  Pose shift_{};
  AxisMask shifted_ = 0;
  std::optional<int> other_code_;  // -1 if the motion mode is not known
  std::optional<Feed> other_feed_;

  // The block in hand.
  std::size_t first_ = 0;
  std::size_t last_ = 0;
  LineEditor line_;
  std::vector<Part> parts_;
  std::string words_;
  Pose at_{};
  bool changed_ = false;
  bool line_pending_ = false;  // the rest of the old line is still to be written
  bool compensating_ = false;
};

}  // namespace

Draft write_draft(const Edits& edits) { return DraftWriter(edits).write(); }

}  // namespace trammel::gcode

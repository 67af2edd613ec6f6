#include "gcode/rewriter.h"

#include <algorithm>
#include <cmath>

#include "gcode/compensation.h"
#include "gcode/edits.h"
#include "gcode/line_editor.h"
#include "gcode/mend.h"
#include "io/error.h"
#include "io/text.h"

namespace trammel::gcode {
namespace {

std::string_view feed_obstacle(const Program& program, const Move& move) {
  if (move.kind == Motion::rapid) {
    return "it is a rapid";
  }
  if (move.uneven) {
    return "it runs more than once, with different feeds or modes";
  }
  const State& state = program.state(move);
  if (state.feed_mode != FeedMode::per_minute && !(feed_unit(state, state.feed_mode, move) > 0)) {
    return state.feed_mode == FeedMode::inverse_time ? "it has no length" : "it feeds per turn at no speed";
  }
  return {};
}

std::string_view path_obstacle(const Program& program, std::size_t index, Edit edit) {
  const Move& move = program.moves[index];
  if (move.repeated) {
    return "it runs more than once";
  }
  if (move.origin == Origin::lathe_cycle && edit == Edit::replace) {
    return {};
  }
  if (move.origin != Origin::plain || !move.starts_block || !ends_block(program, index)) {
    return move.origin == Origin::machine
               ? "it is in machine coordinates"
               : (move.origin == Origin::spline ? "it is a spline" : "it is a cycle");
  }
  const auto axes = plane_axes(move.arc.plane);
  const int needed = move.named | (move.kind == Motion::arc ? axis_bit(axes[0]) | axis_bit(axes[1]) : 0);
  if (edit == Edit::split && !program.state(move).incremental && (needed & ~move.known_start) != 0) {
    return "it starts from an unknown position";
  }
  return {};
}

/// The parameters between which a move can be cut.
std::pair<double, double> cutting_range(const Program& program, std::size_t index) {
  const Move& move = program.moves[index];
  const State& state = program.state(move);
  const bool leads = leads_compensation(program, index);
  if (state.compensation == Side::none && !leads) {
    return {0, 1};
  }
  if (leads || state.cutter_radius == 0) {
    return {1, 0};
  }
  // At an inside corner the cutter leaves the move early, and a piece that ended later would gouge.
  const Move& followed = program.tool_path(index).back();
  const bool off_centre = state.tool_orientation != 0 && state.tool_orientation != 9;
  const double margin =
      (0.05 + state.cutter_radius * (off_centre ? 1.5 : 0.05)) / std::max(length(move), 1e-9);
  const bool whole = move.kind == Motion::arc && std::abs(followed.arc.sweep - move.arc.sweep) < 1e-6;
  return {(whole ? 0 : nearest_parameter(move, followed.start.xyz)) + margin,
          (whole ? 1 : nearest_parameter(move, followed.end.xyz)) - margin};
}

}  // namespace

std::string_view obstacle(const Program& program, std::size_t index, Edit edit) {
  const Move& move = program.moves.at(index);
  if (move.external) {
    return "another file or a remap makes it";
  }
  if (move.optional) {
    return "block delete may skip it";
  }
  if (move.origin == Origin::threading || move.origin == Origin::tapping || move.origin == Origin::probing) {
    return move.origin == Origin::probing ? "it probes" : "it is synchronised with the spindle";
  }
  const std::string_view reason = edit == Edit::replace ? "" : feed_obstacle(program, move);
  return !reason.empty() || edit == Edit::feed ? reason : path_obstacle(program, index, edit);
}

std::string_view Edits::line(int number) const {
  const auto found = texts.find(number);
  return found == texts.end() ? program.line(number) : found->second;
}

bool Edits::drops_compensation(const Move& move) const {
  return !dropped_compensation.empty() &&
         dropped_compensation.contains(program.state(move).compensation_line);
}

double Edits::step() const { return std::pow(10.0, -options.decimals); }

struct Rewriter::Data : Edits {
  [[nodiscard]] io::Location where(std::size_t index) const {
    return {program.name, program.moves[index].line};
  }

  MoveEdit& begin_edit(std::size_t index, Edit edit) {
    if (const std::string_view reason = obstacle(program, index, edit); !reason.empty()) {
      io::fail_at(where(index), "this move cannot be changed: {}", reason);
    }
    return moves[index] = {edit};
  }

  void check_feed(std::size_t index, double feed) const {
    if (!(feed >= 0 && feed < 1e15)) {
      io::fail_at(where(index), "a feed of {} cannot be written for this move", feed);
    }
  }

  void check_line(int number, std::string_view text) const {
    if (number < 1 || number > program.line_count() || text.find_first_of("\r\n") != std::string_view::npos) {
      io::fail_at({program.name, number}, "{} cannot be put on this line", io::excerpt(text));
    }
  }
};

Rewriter::Rewriter(const Program& program, RewriteOptions options)
    : data_(std::make_unique<Data>(Data{{program, options, std::vector<MoveEdit>(program.moves.size())}})) {}

Rewriter::~Rewriter() = default;

void Rewriter::set_feed(std::size_t index, double feed) {
  data_->begin_edit(index, Edit::feed).feed = feed;
  data_->check_feed(index, feed);
}

void Rewriter::split(std::size_t index, std::span<const Piece> pieces) {
  MoveEdit& edit = data_->begin_edit(index, Edit::split);
  const Move& move = data_->program.moves[index];
  const auto [from, to] = cutting_range(data_->program, index);
  const double shortest = feeds_by_angle(move) ? 1e-3 : 100 * data_->step();
  const double least = shortest / std::max(feed_length(move), 1e-12);

  std::vector<Piece>& kept = data_->pieces;
  edit.begin = static_cast<std::uint32_t>(kept.size());
  double start = 0;
  double lowest = INFINITY;
  for (const Piece& piece : pieces) {
    data_->check_feed(index, piece.feed);
    lowest = std::min(lowest, piece.feed > 0 ? piece.feed : move.feed);
    const bool last = &piece == &pieces.back();
    if (last || (piece.until >= std::max(from, start + least) && piece.until <= std::min(to, 1 - least))) {
      start = last ? 1 : piece.until;
      kept.push_back({start, std::exchange(lowest, INFINITY)});
    }
  }
  edit.count = static_cast<std::uint32_t>(kept.size()) - edit.begin;
  if (edit.count < 2) {
    const std::size_t begin = edit.begin;
    set_feed(index, edit.count == 0 ? 0 : kept.back().feed);
    kept.resize(begin);
  }
}

void Rewriter::replace(std::size_t index, std::span<const Segment> segments, ReplaceOptions options) {
  MoveEdit& edit = data_->begin_edit(index, Edit::replace);
  for (const Segment& segment : segments) {
    data_->check_feed(index, segment.feed);
    const Vec3 sum = segment.end.xyz + segment.end.abc + segment.end.uvw + segment.arc.centre;
    if (!(norm(sum) < 1e9) || !std::isfinite(segment.arc.sweep)) {
      io::fail_at(data_->where(index), "the new path of this move is out of all range");
    }
    if (segment.kind == Motion::arc &&
        segment.arc.plane != data_->program.state(data_->program.moves[index]).plane) {
      io::fail_at(data_->where(index), "the new path has an arc outside the plane that is selected here");
    }
  }
  edit.options = options;
  edit.begin = static_cast<std::uint32_t>(data_->segments.size());
  edit.count = static_cast<std::uint32_t>(segments.size());
  data_->segments.insert(data_->segments.end(), segments.begin(), segments.end());
}

void Rewriter::drop_compensation(std::size_t index) {
  const Program& program = data_->program;
  const int line = program.state(program.moves.at(index)).compensation_line;
  if (line == 0 || data_->dropped_compensation.contains(line)) {
    return;
  }
  for (std::size_t other = 0; other < program.moves.size(); ++other) {
    if (program.state(program.moves[other]).compensation_line != line) {
      continue;
    }
    const std::string_view reason =
        line < 0 ? "another file turns it on" : obstacle(program, other, Edit::replace);
    if (!reason.empty()) {
      io::fail_at(data_->where(other), "cutter compensation cannot be written out at this move: {}", reason);
    }
  }
  data_->dropped_compensation.insert(line);
  LineEditor editor;
  editor.load(data_->line(line));
  editor.remove(is_compensation_word);
  std::string text;
  editor.write(text, "", "");
  data_->texts[line] = text;
}

void Rewriter::insert_before(int line, std::string_view text) {
  data_->check_line(line, text);
  const Program& program = data_->program;
  // Nothing may precede the opening `%`.
  int first = 1;
  while (first < program.line_count() && io::trim(program.line(first)).empty()) {
    ++first;
  }
  const bool too_early = line <= first && io::trim(program.line(first)) == "%";
  data_->inserted[too_early ? first + 1 : line].append(text).append(line_end_of(program.text));
}

void Rewriter::set_text(int line, std::string_view text) {
  data_->check_line(line, text);
  data_->texts[line] = text;
}

Rewritten Rewriter::finish() const {
  Draft draft = write_draft(*data_);
  const bool same = draft.result.text == data_->program.text && draft.result.changed_lines == 0;
  draft.result.program = same ? data_->program : check_draft(*data_, draft);
  return std::move(draft.result);
}

std::string make_comment(std::string_view text) {
  std::string body = io::replaced(io::replaced(io::printable(text), "(", "["), ")", "]");
  std::size_t size = std::min<std::size_t>(body.size(), 200);
  while (size < body.size() && (static_cast<unsigned char>(body[size]) & 0xC0U) == 0x80U) {
    --size;  // not within a character
  }
  body.resize(size);
  // LinuxCNC and its interfaces obey comments that begin with these, whatever their case and spacing.
  const std::string squeezed = io::lower(io::replaced(body, " ", ""));
  for (const char* command :
       {"msg,", "debug,", "print,", "log", "probe", "py", "abort,", "axis,", "preview,", "rpy"}) {
    if (squeezed.starts_with(command)) {
      return "(- " + body + ")";
    }
  }
  return "(" + body + ")";
}

}  // namespace trammel::gcode

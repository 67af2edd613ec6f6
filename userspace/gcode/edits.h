// The rewriter's three stages pass these on: edits are collected, written as a draft, and checked.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gcode/rewriter.h"

namespace trammel::gcode {

struct MoveEdit {
  std::optional<Edit> kind;
  ReplaceOptions options{};
  std::uint32_t begin = 0;  // in Edits::pieces or Edits::segments
  std::uint32_t count = 0;
  double feed = 0;
};

struct Edits {
  const Program& program;
  RewriteOptions options;
  std::vector<MoveEdit> moves{};  // one for each of the program's
  std::vector<Piece> pieces{};
  std::vector<Segment> segments{};
  std::map<int, std::string> texts{};     // by line, with no line end
  std::map<int, std::string> inserted{};  // by the line that they precede, with line ends
  std::set<int> dropped_compensation{};   // lines of G41 and G42

  /// With any change of its text. It may end in a line end.
  [[nodiscard]] std::string_view line(int number) const;
  [[nodiscard]] bool drops_compensation(const Move& move) const;
  /// The last decimal of a new length, in mm.
  [[nodiscard]] double step() const;
};

/// What one move of the new program is meant to be.
struct Intent {
  static constexpr std::uint32_t unchanged = UINT32_MAX;

  std::uint32_t source = 0;           // the move of the old program that it stands for
  std::uint32_t segment = unchanged;  // its path, in Draft::segments
  double programmed_feed = 0;
  FeedMode feed_mode = FeedMode::per_minute;
  AxisMask axes = all_axes;  // on which its end is certain
};

struct Draft {
  Rewritten result;
  std::vector<Intent> intents;
  std::vector<Segment> segments;
  std::vector<int> line_starts;  // the first line of the new text that stands for each line of the old
};

Draft write_draft(const Edits& edits);
/// The draft as LinuxCNC reads it. Throws io::Error unless that is what was meant.
Program check_draft(const Edits& edits, const Draft& draft);

}  // namespace trammel::gcode

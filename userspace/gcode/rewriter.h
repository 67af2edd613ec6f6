// Changes a program's moves, touching only the lines that it must, and checks its own result.
#pragma once

#include "gcode/program.h"

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::gcode {

enum class Edit : std::uint8_t { feed, split, replace };

/// Why moves[index] cannot take an edit, as in "it runs more than once". Empty if it can.
std::string_view obstacle(const Program& program, std::size_t index, Edit edit);

/// The part of a move from the previous piece's end to the parameter `until`.
struct Piece {
  double until = 1;
  double feed = 0;  // as Segment::feed; 0 keeps the programmed feed
};

struct ReplaceOptions {
  /// Write the segments under G93, whatever the program's feed mode.
  bool inverse_time = false;
  /// If not 0, these axes are written in every block, and no others.
  AxisMask axes = 0;
};

struct RewriteOptions {
  /// Decimals of new coordinates, in mm and degrees. Inches get two more.
  int decimals = 4;
  /// Whether a move that is not edited keeps its end point when a replaced move before it ends elsewhere.
  /// A line then starts from the new place; an arc, cycle or loop is reached by a short linking line.
  bool rejoin = true;
};

struct Rewritten {
  std::string text;
  std::vector<std::string> notes;
  std::size_t moves = 0;          // in the new program
  std::size_t changed_lines = 0;  // of the old one
  Program program{};              // the new text as LinuxCNC read it
};

/// Moves are named by their index in Program::moves, in any order; a later edit of a move replaces an earlier
/// one. Feeds are per minute and lengths mm: G20, G7, G91, G90.1, G93 and G95 are the rewriter's business, as
/// is restoring modes and feed for the blocks that follow. An edit that has an obstacle() throws io::Error.
class Rewriter {
 public:
  /// The program must outlive the rewriter.
  explicit Rewriter(const Program& program, RewriteOptions options = {});
  Rewriter(const Rewriter&) = delete;
  Rewriter& operator=(const Rewriter&) = delete;
  Rewriter(Rewriter&&) = delete;
  Rewriter& operator=(Rewriter&&) = delete;
  ~Rewriter();

  /// F is never rounded up. A line that makes several moves, or runs several times, gets the one F that
  /// exceeds none of their feeds, the programmed feeds of its unedited moves included.
  void set_feed(std::size_t index, double feed);

  /// Cuts a move into pieces along the same path. The last piece ends at 1. A piece too short to be written,
  /// or whose cut would upset cutter compensation, joins its neighbour at the lower of their feeds.
  void split(std::size_t index, std::span<const Piece> pieces);

  /// Puts other lines, arcs and rapids in a move's place, in its work coordinates and, under G41/G42, as a
  /// programmed path. Each starts where the one before ended. A feed of 0 keeps the programmed one. With no
  /// segments the move is dropped. A lathe cycle (G70 to G72) with a replaced move is written out as plain
  /// moves; its profile stays as it is.
  void replace(std::size_t index, std::span<const Segment> segments, ReplaceOptions options = {});

  /// Writes out the whole stretch of G41/G42 around this move as the tool centre's path, and removes the
  /// G41/G42. What replace() is given for its moves, before or after, is then a path of the tool centre, in
  /// place of Program::tool_path(index). The tool table no longer has a say in that stretch.
  void drop_compensation(std::size_t index);

  /// Adds a line that neither moves nor switches anything, such as a comment or G64. `text` has no line end.
  void insert_before(int line, std::string_view text);
  /// Changes words of a line that have no bearing on its moves. `text` has no line end.
  void set_text(int line, std::string_view text);

  /// Writes the new text, has LinuxCNC interpret it, and compares each move with what was meant.
  /// Throws io::Error, naming the original line, if they differ or LinuxCNC rejects it.
  [[nodiscard]] Rewritten finish() const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

/// Any text as one comment that LinuxCNC takes for nothing more.
std::string make_comment(std::string_view text);

}  // namespace trammel::gcode

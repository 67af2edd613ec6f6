// A G-code program: its text, and what LinuxCNC's own interpreter says that it does.
#pragma once

#include "gcode/machine.h"
#include "gcode/move.h"
#include "io/error.h"

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::gcode {

inline constexpr std::size_t max_program_bytes = 256U << 20U;

struct ReadOptions {
  Machine machine{};
  /// Where called subroutine files are sought when there is no INI file. read_program() uses the program's
  /// folder.
  std::filesystem::path subroutine_folder{};
  /// How many more blocks or moves than lines a program may run before it counts as endless.
  std::size_t max_repeats = 2'000'000;
};

struct Program {
  std::string name;
  /// The file's bytes, mended only where LinuxCNC would reject them; `notes` says how.
  std::string text;
  /// For the user, each as "file:line: what".
  std::vector<std::string> notes;
  ReadOptions options;
  /// The programmed path in order of execution: cutter compensation is not applied.
  std::vector<Move> moves;
  std::vector<State> states;
  std::uint32_t events = 0;  // as Move::events, at the program's end

  /// The compensated path, and where each move's share of it begins. Empty if it equals `moves`.
  std::vector<Move> compensated;
  std::vector<std::size_t> compensated_begin;
  std::vector<std::size_t> line_begin;  // offset of each line in `text`, then the text's size

  [[nodiscard]] const State& state(const Move& move) const { return states[move.state]; }
  [[nodiscard]] int line_count() const { return static_cast<int>(line_begin.size()) - 1; }
  /// A line, counted from 1, with its line end.
  [[nodiscard]] std::string_view line(int number) const;
  /// The path that the machine takes, with cutter compensation applied.
  [[nodiscard]] std::span<const Move> tool_path() const { return compensated.empty() ? moves : compensated; }
  /// The part of tool_path() that moves[index] becomes: any arc around the corner before it, then the move
  /// itself.
  [[nodiscard]] std::span<const Move> tool_path(std::size_t index) const;
};

/// LinuxCNC's reason for not running a program.
struct Rejection : io::Error {
  Rejection(const io::Location& where, const std::string& reason) : Error(where, reason), line(where.line) {}
  int line;
};

/// Both throw io::Error, or a Rejection. The interpreter runs in a process of its own.
Program read_program(const std::filesystem::path& path, ReadOptions options = {});
Program parse_program(std::string text, std::string name, ReadOptions options = {});

/// The same program with loops and subroutines written out, and numbers for expressions, so that every move
/// has a line of its own. Remaps stay calls. Throws io::Error if that would change what it does.
Program unrolled(const Program& program);

/// Whether moves[index] is the last move of one run of its line.
bool ends_block(const Program& program, std::size_t index);

/// A warning for each axis on which the tool path passes the machine's travel limits.
std::vector<std::string> travel_warnings(const Program& program);

}  // namespace trammel::gcode

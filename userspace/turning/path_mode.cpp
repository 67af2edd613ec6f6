#include "turning/path_mode.h"

#include <algorithm>
#include <set>

#include "gcode/tokens.h"
#include "io/error.h"
#include "io/number.h"

namespace trammel::turning {
namespace {

bool is_g64(const gcode::Token& token) { return gcode::code_of(token, 'G') == 640; }

// Empty if the line says Q0 already.
std::string with_q0(std::string_view line) {
  const std::vector<gcode::Token> tokens = gcode::tokenize(line.substr(0, line.find_first_of("\r\n")));
  const auto q = std::ranges::find(tokens, 'Q', &gcode::Token::letter);
  if (q != tokens.end() && gcode::literal_value(*q) == 0.0) {
    return {};
  }
  std::string text;
  for (const gcode::Token& token : tokens) {
    text += token.letter == 'Q' ? "Q0" : token.text;
    text += token.letter == 'P' && q == tokens.end() ? " Q0" : "";
  }
  return text;
}

}  // namespace

std::vector<std::string> protect_added_blocks(const gcode::Program& program,
                                              std::span<const std::size_t> moves, gcode::Rewriter& rewriter) {
  std::vector<int> g64_lines;
  std::vector<gcode::Token> tokens;
  for (int line = 1; line <= program.line_count() && !moves.empty(); ++line) {
    gcode::tokenize(program.line(line), tokens);
    if (std::ranges::any_of(tokens, is_g64)) {
      g64_lines.push_back(line);
    }
  }
  std::vector<std::string> notes;
  std::set<int> seen;  // G64 lines; 0 stands for the machine's start-up code, and -1 for G61
  for (const std::size_t index : moves) {
    const gcode::Move& move = program.moves[index];
    const gcode::State& state = program.state(move);
    if (state.path_mode != gcode::PathMode::blend) {
      if (seen.insert(-1).second) {
        notes.push_back(
            io::located({program.name, move.line},
                        "under G61 the tool stops at each added block and may leave a mark; use G64"));
      }
      continue;
    }
    const auto after = std::ranges::upper_bound(g64_lines, move.line);
    const int line = after == g64_lines.begin() ? 0 : *(after - 1);
    if (state.blend_tolerance == 0 || !seen.insert(line).second) {
      continue;
    }
    if (line == 0) {
      const gcode::Move& first = program.moves.front();
      const double unit = program.state(first).inches ? 25.4 : 1;
      rewriter.insert_before(first.line, "G64 P" + io::trimmed(state.blend_tolerance / unit, 6) + " Q0");
    } else if (const std::string text = with_q0(program.line(line)); !text.empty()) {
      rewriter.set_text(line, text);
    } else {
      continue;
    }
    notes.push_back(
        io::located({program.name, line}, "G64 now has Q0, or LinuxCNC would merge the added blocks"));
  }
  return notes;
}

}  // namespace trammel::turning

#include "gcode/compensation.h"

#include <algorithm>
#include <cmath>

#include "gcode/interpreter.h"
#include "io/error.h"

namespace trammel::gcode {
namespace {

/// Whether `made` is what LinuxCNC inserts to carry the cutter round an outside corner before `move`.
bool rounds_corner(const Segment& made, const Move& move, double radius) {
  if (move.kind == Motion::rapid) {
    return length(made) <= 2 * radius + 1e-6 && length(made) > 1e-9;
  }
  return made.kind == Motion::arc && std::abs(radius_at(made, 1) - radius) < 1e-6 &&
         (move.kind != Motion::arc || std::abs(std::abs(radius_at(move, 0) - radius) - radius) > 1e-6);
}

std::size_t run_end(const std::vector<int>& lines, std::size_t begin) {
  std::size_t end = begin;
  while (end < lines.size() && lines[end] == lines[begin]) {
    ++end;
  }
  return end;
}

}  // namespace

void add_compensated_path(Program& program, const std::vector<int>& own_lines) {
  if (std::ranges::none_of(program.states, [](const State& state) { return state.cutter_radius > 0; })) {
    return;
  }
  std::vector<Segment> made;
  std::vector<int> made_lines;
  const Interpretation result = interpret(program.text, program.options, protocol::Pass::compensated,
                                          [&](const Move& move, const State&, int own_line) {
                                            made.push_back(move);
                                            made_lines.push_back(own_line);
                                          });
  if (!result.error.empty()) {
    throw Rejection({program.name, result.error_line}, result.error);
  }

  // Compensation delays moves and adds some, but keeps their order and line numbers.
  std::size_t next = 0;
  for (std::size_t index = 0; index < program.moves.size();) {
    const std::size_t last = run_end(own_lines, index);
    const std::size_t made_last = run_end(made_lines, next);
    if (made_last - next < last - index || made_lines[next] != own_lines[index]) {
      io::fail_at(
          {program.name, program.moves[index].line},
          "which blocks run here depends on the compensated position, so the path cannot be followed");
    }
    for (; index < last; ++index) {
      const Move& move = program.moves[index];
      const std::size_t spare = (made_last - next) - (last - index);
      const bool corner = spare > 0 && !leads_compensation(program, index) &&
                          rounds_corner(made[next], move, program.state(move).cutter_radius);
      const std::size_t count = 1 + (index + 1 == last ? spare : (corner ? 1 : 0));
      program.compensated_begin.push_back(program.compensated.size());
      for (std::size_t n = 0; n < count; ++n) {
        Move& part = program.compensated.emplace_back(move);
        static_cast<Segment&>(part) = made[next++];
        part.feed = move.feed;
        part.starts_block = move.starts_block && n == 0;
        part.dwell = n + 1 == count ? move.dwell : 0;
      }
    }
  }
  program.compensated_begin.push_back(program.compensated.size());
}

bool leads_compensation(const Program& program, std::size_t index) {
  const int before = index == 0 ? 0 : program.state(program.moves[index - 1]).compensation_line;
  return before != program.state(program.moves[index]).compensation_line;
}

}  // namespace trammel::gcode

#include <algorithm>

#include "gcode/interpreter.h"
#include "gcode/program.h"

namespace trammel::gcode {

Program unrolled(const Program& program) {
  const Interpretation run =
      interpret(program.text, program.options, protocol::Pass::unrolled, [](auto...) {});
  if (!run.error.empty()) {
    throw Rejection({program.name, run.error_line}, run.error);
  }
  const bool ends_by_percent = run.blocks.ends_with("\n%\n");
  Program flat = parse_program((ends_by_percent ? "%\n" : "") + run.blocks, program.name + " (unrolled)",
                               program.options);
  const auto same = [](const Move& a, const Move& b) {
    return a.kind == b.kind && differing_axes(a.end, b.end, 1e-5) == 0 &&
           std::abs(a.arc.sweep - b.arc.sweep) < 1e-3 && std::abs(a.feed - b.feed) <= 1e-4 * a.feed &&
           a.events == b.events;
  };
  const auto [old, made] = std::ranges::mismatch(program.moves, flat.moves, same);
  if (old != program.moves.end() || made != flat.moves.end()) {
    io::fail_at({program.name, old == program.moves.end() ? 0 : old->line},
                "the loops and subroutines cannot be written out without changing this move. Is M73 in use?");
  }
  flat.notes = program.notes;
  return flat;
}

}  // namespace trammel::gcode

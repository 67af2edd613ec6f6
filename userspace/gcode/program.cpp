#include "gcode/program.h"

#include <algorithm>

#include "gcode/compensation.h"
#include "gcode/interpreter.h"
#include "gcode/mend.h"
#include "io/error.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::gcode {
namespace {

void index_lines(Program& program) {
  program.line_begin.clear();
  const std::string& text = program.text;
  for (std::size_t begin = 0; begin < text.size();
       begin = std::min(text.find('\n', begin), text.size()) + 1) {
    program.line_begin.push_back(begin);
  }
  program.line_begin.push_back(text.size());
}

bool same_modes(const Program& program, const Move& a, const Move& b) {
  const State& first = program.state(a);
  const State& second = program.state(b);
  return a.programmed_feed == b.programmed_feed && a.code == b.code && first.feed_mode == second.feed_mode &&
         first.inches == second.inches;
}

void mark_repeats(Program& program) {
  struct Runs {
    const Move* first = nullptr;
    bool repeated = false;
    bool uneven = false;
  };
  std::vector<Runs> lines(program.line_begin.size() + 1);
  bool any = false;
  for (const Move& move : program.moves) {
    Runs& runs = lines.at(static_cast<std::size_t>(move.line));
    if (move.starts_block && runs.first != nullptr) {
      any = runs.repeated = true;
      runs.uneven = runs.uneven || !same_modes(program, *runs.first, move);
    } else if (move.starts_block) {
      runs.first = &move;
    }
  }
  for (std::size_t index = 0; any && index < program.moves.size(); ++index) {
    Move& move = program.moves[index];
    move.repeated = lines[static_cast<std::size_t>(move.line)].repeated;
    move.uneven = lines[static_cast<std::size_t>(move.line)].uneven;
  }
}

[[noreturn]] void reject(const Program& program, const Interpretation& result) {
  const int line = result.error_line;
  const bool shown = line >= 1 && line <= program.line_count();
  throw Rejection(
      {program.name, line},
      shown ? fmt::format("{}: {}", io::excerpt(io::trim(program.line(line))), result.error) : result.error);
}

}  // namespace

std::string_view Program::line(int number) const {
  const auto index = static_cast<std::size_t>(number);
  return std::string_view(text).substr(line_begin.at(index - 1),
                                       line_begin.at(index) - line_begin[index - 1]);
}

std::span<const Move> Program::tool_path(std::size_t index) const {
  if (compensated.empty()) {
    return {&moves[index], 1};
  }
  return {&compensated[compensated_begin[index]], compensated_begin[index + 1] - compensated_begin[index]};
}

bool ends_block(const Program& program, std::size_t index) {
  return index + 1 == program.moves.size() || program.moves[index + 1].starts_block;
}

Program parse_program(std::string text, std::string name, ReadOptions options) {
  Program program;
  program.name = std::move(name);
  program.text = std::move(text);
  program.options = std::move(options);
  mend_text(program);

  std::vector<int> own_lines;
  const auto read = [&] {
    index_lines(program);
    program.moves.clear();
    program.moves.reserve(program.line_begin.size());
    own_lines.clear();
    return interpret(program.text, program.options, protocol::Pass::programmed,
                     [&](const Move& move, const State&, int own_line) {
                       program.moves.push_back(move);
                       own_lines.push_back(own_line);
                     });
  };
  Interpretation result = read();
  if (result.error_line >= 1 && result.error_line <= program.line_count() &&
      mend_line(program, result.error_line)) {
    result = read();
  }
  if (!result.error.empty()) {
    reject(program, result);
  }
  for (const protocol::Message& note : result.notes) {
    program.notes.push_back(io::located({program.name, note.line}, io::printable(note.text.data())));
  }
  if (result.ending.unterminated) {
    mend_ending(program, result.ending);
    index_lines(program);
  }
  program.states = std::move(result.states);
  program.events = result.ending.events;
  mark_repeats(program);
  add_compensated_path(program, own_lines);
  return program;
}

Program read_program(const std::filesystem::path& path, ReadOptions options) {
  std::string text = io::read_bytes(path, max_program_bytes);
  if (options.subroutine_folder.empty()) {
    options.subroutine_folder = std::filesystem::absolute(path).parent_path();
  }
  return parse_program(std::move(text), path.string(), std::move(options));
}

std::vector<std::string> travel_warnings(const Program& program) {
  const Machine& machine = program.options.machine;
  std::vector<std::string> warnings;
  auto watched = static_cast<AxisMask>(machine.ini.empty() ? 0 : machine.axes);
  for (const Move& move : program.tool_path()) {
    const int samples = move.kind == Motion::arc ? 32 * std::min(std::abs(turns(move.arc)), 8) : 1;
    for (int sample = 1; watched != 0 && sample <= samples; ++sample) {
      const Pose at = to_machine(program.state(move).frame, pose_at(move, 1.0 * sample / samples));
      for (std::size_t axis = 0; axis < axis_count; ++axis) {
        const AxisLimits& limits = machine.limits[axis];
        const double limit = std::clamp(at[axis], limits.min, std::max(limits.min, limits.max));
        if (has_axis(watched & move.known_end, axis) && !limits.wrapped &&
            std::abs(at[axis] - limit) > 1e-6) {
          const double unit = is_rotary(axis) ? io::radians_per_degree : machine.unit;
          warnings.push_back(io::located(
              {program.name, move.line},
              fmt::format("{} goes to {} in machine coordinates, past its limit of {}. Check the offsets.",
                          axis_letters[axis], io::trimmed(at[axis] / unit, 4),
                          io::trimmed(limit / unit, 4))));
          watched &= static_cast<AxisMask>(~axis_bit(axis));
        }
      }
    }
  }
  return warnings;
}

}  // namespace trammel::gcode

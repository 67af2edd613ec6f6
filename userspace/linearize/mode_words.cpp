#include "linearize/mode_words.h"

#include <algorithm>
#include <optional>

#include "gcode/line_editor.h"
#include "linearize/converter.h"

namespace trammel::linearize {
namespace {

bool is_kinematics_switch(const gcode::Token& token) {
  return code_of(token, 'M') == 4280 || code_of(token, 'M') == 4290;
}
bool is_blend_word(const gcode::Token& token) { return code_of(token, 'G') == 640; }
bool starts_compensation(const gcode::Token& token) {
  const auto code = code_of(token, 'G');
  return code == 410 || code == 411 || code == 420 || code == 421;
}

class ModeWords {
 public:
  ModeWords(const gcode::Program& program, std::span<const CutBlend> cuts, double tolerance)
      : program_(program), tolerance_(tolerance), cuts_(static_cast<std::size_t>(program.line_count()) + 1) {
    for (const CutBlend& cut : cuts) {
      const gcode::Move& move = program.moves[cut.move];
      if (!move.external && program.state(move).path_mode == gcode::PathMode::blend) {
        cuts_[static_cast<std::size_t>(move.line)] = &cut;
      }
    }
  }

  void edit(int number, gcode::Rewriter& rewriter) {
    editor_.load(program_.line(number));
    const bool blends = editor_.has(is_blend_word);
    const CutBlend* cut = cuts_[static_cast<std::size_t>(number)];
    std::string words;
    if (blends) {
      words = tighten(number, cut);
    } else if (editor_.has(starts_compensation)) {  // the last chance: LinuxCNC refuses G64 under G41 and G42
      precede(number, {first_move_from(number), tolerance_}, rewriter);
    } else if (cut != nullptr && !compensated(cut->move)) {
      precede(number, *cut, rewriter);
    }
    if (blends || editor_.has(is_kinematics_switch)) {
      if (editor_.has(is_kinematics_switch)) {
        editor_.remove(is_kinematics_switch);
      }
      std::string text;
      editor_.write(text, "", words);
      rewriter.set_text(number, text);
    }
  }

 private:
  /// What the program asks for, held to the tolerance.
  [[nodiscard]] double usual(const gcode::State& state) const {
    return state.blend_tolerance > 0 ? std::min(state.blend_tolerance, tolerance_) : tolerance_;
  }

  [[nodiscard]] bool compensated(std::size_t move) const {
    return program_.state(program_.moves[move]).compensation != gcode::Side::none;
  }

  /// Lines are asked for in rising order.
  std::size_t first_move_from(int line) {
    while (next_move_ < program_.moves.size() && program_.moves[next_move_].line < line) {
      ++next_move_;
    }
    return next_move_;
  }

  void precede(int number, const CutBlend& cut, gcode::Rewriter& rewriter) {
    if (cut.move == program_.moves.size() || (cut.move > 0 && compensated(cut.move - 1))) {
      return;
    }
    const gcode::Move& move = program_.moves[cut.move];
    const gcode::State& state = program_.state(move);
    // A line that runs again would carry a lower P to wherever the program goes next.
    const double wanted = move.repeated ? usual(state) : std::min(cut.blend, usual(state));
    if (wanted != in_force_ && state.path_mode == gcode::PathMode::blend) {
      rewriter.insert_before(number, blend_words(wanted, state));
      in_force_ = wanted;
    }
  }

  /// Returns the words to put in, if the line's own G64 is too loose.
  std::string tighten(int number, const CutBlend* cut) {
    const std::size_t next = first_move_from(number);
    if (next == program_.moves.size()) {
      return {};
    }
    const gcode::State& state = program_.state(program_.moves[next]);
    const double loosest = cut != nullptr ? cut->blend : tolerance_;
    const auto tight = [&](const gcode::Token& token) {
      const double value = token.letter == 'P' ? literal_value(token).value_or(0) * word_unit(state, 2) : 0;
      return value > 0 && value <= loosest;
    };
    if (editor_.has(tight)) {
      in_force_ = usual(state);
      return {};
    }
    editor_.remove([](const gcode::Token& token) {
      return is_blend_word(token) || token.letter == 'P' || token.letter == 'Q';
    });
    in_force_ = loosest;
    return " " + blend_words(loosest, state);
  }

  const gcode::Program& program_;
  double tolerance_;
  std::vector<const CutBlend*> cuts_;  // by line
  std::size_t next_move_ = 0;
  std::optional<double> in_force_;
  gcode::LineEditor editor_;
};

}  // namespace

void edit_mode_words(const gcode::Program& program, std::span<const CutBlend> cuts, double tolerance,
                     gcode::Rewriter& rewriter) {
  ModeWords words(program, cuts, tolerance);
  for (int number = 1; number <= program.line_count(); ++number) {
    words.edit(number, rewriter);
  }
}

}  // namespace trammel::linearize

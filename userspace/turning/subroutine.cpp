#include "turning/subroutine.h"

#include <algorithm>

#include "gcode/tokens.h"
#include "io/error.h"
#include "io/text.h"

namespace trammel::turning {
namespace {

// "sub", "endsub", "while"... with what follows it; empty for a line with no O-word.
std::string control_word(const std::vector<gcode::Token>& tokens) {
  const auto control = std::ranges::find(tokens, gcode::TokenKind::control, &gcode::Token::kind);
  if (control == tokens.end()) {
    return {};
  }
  std::string text = io::lower(control->text);
  std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
  const std::size_t label_end =
      text.starts_with("o<") ? text.find('>') + 1 : text.find_first_not_of("o0123456789");
  return label_end < text.size() ? text.substr(label_end) : text;
}

bool ends_program(const gcode::Token& token) {
  return gcode::code_of(token, 'M') == 20 || gcode::code_of(token, 'M') == 300;
}

bool needs_subroutine(const gcode::Token& token) {
  const int g = gcode::code_of(token, 'G');
  return (g >= 700 && g <= 722) || gcode::code_of(token, 'M') == 980 || gcode::code_of(token, 'M') == 990;
}

}  // namespace

std::string as_subroutine(std::string_view program, const std::string& name, const std::string& source) {
  if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos) {
    io::fail("{} cannot name a subroutine: use small letters, digits, _ and -", io::excerpt(name));
  }
  std::string text = "o<" + name + "> sub\n";
  bool in_definition = false;
  bool begun = false;
  for (const std::string_view line : io::split_lines(program)) {
    const std::vector<gcode::Token> tokens = gcode::tokenize(line);
    const std::string control = control_word(tokens);
    const bool is_mark = io::trim(line) == "%";
    if (is_mark && begun) {
      break;
    }
    begun = begun || !io::trim(line).empty();
    if (is_mark || in_definition || control.starts_with("sub")) {
      in_definition = !is_mark && !control.starts_with("endsub");
      continue;
    }
    if (!control.empty() || std::ranges::any_of(tokens, needs_subroutine)) {
      io::fail_at({source},
                  "{} cannot go into a subroutine that is rewritten. Keep loops, calls and roughing cycles "
                  "out of the finishing program.",
                  io::excerpt(io::trim(line)));
    }
    for (const gcode::Token& token : tokens) {
      text += ends_program(token) ? "" : token.text;
    }
    text += '\n';
    if (std::ranges::any_of(tokens, ends_program)) {
      break;
    }
  }
  return text + "o<" + name + "> endsub\n";
}

}  // namespace trammel::turning

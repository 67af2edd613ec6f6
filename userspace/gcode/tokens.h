// How a line of G-code is written. The tokens of a line, joined, are the line.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace trammel::gcode {

enum class TokenKind : std::uint8_t {
  word,          // a letter, `@`, `^` or `$` with its value, which may be an expression
  comment,       // in parentheses, or from `;` on
  space,         // blanks and the line end
  block_delete,  // a leading `/`
  assignment,    // #1 = 2
  control,       // an O-word with all that follows it
  other,         // `%`, and what LinuxCNC would reject
};

struct Token {
  TokenKind kind = TokenKind::other;
  char letter = 0;  // of a word, in upper case
  std::string_view text{};
};

/// Accepts any bytes. `tokens` is cleared first, so that one vector can serve many lines.
void tokenize(std::string_view line, std::vector<Token>& tokens);
std::vector<Token> tokenize(std::string_view line);

/// A word's value if it is a plain number.
std::optional<double> literal_value(const Token& word);
/// Ten times the number of a literal word with this letter (382 for G38.2), else -1.
int code_of(const Token& token, char letter);
/// Whether code_of(token, 'G') is in the modal group of G0 and G1.
bool is_motion_code(int code);
/// A comment without its delimiters.
std::string_view comment_text(const Token& comment);

}  // namespace trammel::gcode

#include "gcode/tokens.h"

#include <array>
#include <charconv>
#include <cmath>

namespace trammel::gcode {
namespace {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }
constexpr bool is_numeral(char c) { return (c >= '0' && c <= '9') || c == '.'; }
constexpr char capital(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
constexpr bool is_letter(char c) { return capital(c) >= 'A' && capital(c) <= 'Z'; }

/// Finds where the parts of a line end. LinuxCNC ignores blanks everywhere outside comments, even inside a
/// number, so a value ends after its last character that is not blank.
class LineScanner {
 public:
  explicit LineScanner(std::string_view line) : line_(line) {}

  [[nodiscard]] char at(std::size_t i) const { return i < line_.size() ? line_[i] : '\0'; }

  [[nodiscard]] std::size_t after_blanks(std::size_t i) const {
    while (is_blank(at(i))) {
      ++i;
    }
    return i;
  }

  /// The end of the line's content.
  [[nodiscard]] std::size_t last() const { return line_.find_last_not_of(" \t\r\n") + 1; }

  [[nodiscard]] std::size_t after(char closing, std::size_t i) const {
    const std::size_t found = line_.find(closing, i);
    return found == std::string_view::npos ? last() : found + 1;
  }

  /// `begin` itself if no value starts there.
  [[nodiscard]] std::size_t after_value(std::size_t begin) const {
    std::size_t i = after_blanks(begin);
    bool parameter = false;
    while (at(i) == '+' || at(i) == '-' || at(i) == '#') {
      parameter = at(i) == '#';
      i = after_blanks(i + 1);
    }
    if (is_numeral(at(i))) {
      return after_number(i);
    }
    if (at(i) == '<' && parameter) {
      return after('>', i);
    }
    const std::size_t name = i;
    while (is_letter(at(i))) {
      i = after_blanks(i + 1);
    }
    // A function's name has at least two letters; one letter and a bracket are the next word.
    if (at(i) != '[' || (i != name && after_blanks(name + 1) == i)) {
      return begin;
    }
    const std::size_t end = after_brackets(i);
    const std::size_t slash = after_blanks(end);  // of ATAN[y]/[x]
    const bool has_divisor = i != name && at(slash) == '/' && at(after_blanks(slash + 1)) == '[';
    return has_divisor ? after_brackets(after_blanks(slash + 1)) : end;
  }

 private:
  [[nodiscard]] std::size_t after_number(std::size_t i) const {
    std::size_t end = i;
    while (is_numeral(at(i))) {
      end = i + 1;
      i = after_blanks(end);
    }
    return end;
  }

  [[nodiscard]] std::size_t after_brackets(std::size_t i) const {
    for (int depth = 0; i < line_.size(); ++i) {
      depth += line_[i] == '[' ? 1 : (line_[i] == ']' ? -1 : 0);
      if (depth == 0) {
        return i + 1;
      }
    }
    return last();
  }

  std::string_view line_;
};

}  // namespace

void tokenize(std::string_view line, std::vector<Token>& tokens) {
  tokens.clear();
  const LineScanner scan(line);
  for (std::size_t begin = 0; begin < line.size();) {
    const char first = capital(line[begin]);
    Token token;
    std::size_t end = begin + 1;
    if (is_blank(first)) {
      token.kind = TokenKind::space;
      end = scan.after_blanks(begin);
    } else if (first == '(' || first == ';') {
      token.kind = TokenKind::comment;
      end = first == '(' ? scan.after(')', begin) : scan.last();
    } else if (first == 'O') {
      token.kind = TokenKind::control;
      end = scan.last();
    } else if (first == '/' && scan.after_blanks(0) == begin) {
      token.kind = TokenKind::block_delete;
    } else if (first == '#') {
      const std::size_t equals = scan.after_blanks(scan.after_value(begin));
      if (scan.at(equals) == '=') {
        token.kind = TokenKind::assignment;
        end = scan.after_value(equals + 1);
      }
    } else if (is_letter(first) || first == '@' || first == '^' || first == '$') {
      end = scan.after_value(begin + 1);
      if (end > begin + 1) {
        token = {TokenKind::word, first};
      }
    }
    token.text = line.substr(begin, end - begin);
    tokens.push_back(token);
    begin = end;
  }
}

std::vector<Token> tokenize(std::string_view line) {
  std::vector<Token> tokens;
  tokenize(line, tokens);
  return tokens;
}

std::optional<double> literal_value(const Token& word) {
  if (word.kind != TokenKind::word) {
    return std::nullopt;
  }
  std::array<char, 64> digits{};
  std::size_t count = 0;
  for (const char c : word.text.substr(1)) {
    if (is_blank(c) || (c == '+' && count == 0)) {
      continue;
    }
    if (count == digits.size() || !(is_numeral(c) || c == '-')) {
      return std::nullopt;
    }
    digits[count++] = c;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + count, value);
  return error == std::errc{} && end == digits.data() + count ? std::optional(value) : std::nullopt;
}

int code_of(const Token& token, char letter) {
  const auto value = token.letter == letter ? literal_value(token) : std::nullopt;
  return value && *value >= 0 && *value < 1e6 ? static_cast<int>(std::lround(*value * 10)) : -1;
}

bool is_motion_code(int code) {
  return (code >= 0 && code <= 30) || (code >= 50 && code <= 53) || code == 330 || code == 331 ||
         (code >= 382 && code <= 385) || (code >= 700 && code <= 890);
}

std::string_view comment_text(const Token& comment) {
  const bool closed = comment.text.starts_with('(') && comment.text.ends_with(')');
  return comment.text.empty() ? comment.text : comment.text.substr(1, comment.text.size() - (closed ? 2 : 1));
}

}  // namespace trammel::gcode

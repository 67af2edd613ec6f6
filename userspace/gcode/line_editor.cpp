#include "gcode/line_editor.h"

namespace trammel::gcode {

bool is_feed_word(const Token& token) { return token.letter == 'F'; }
bool is_motion_word(const Token& token) { return is_motion_code(code_of(token, 'G')); }

bool is_feed_mode_word(const Token& token) {
  const int code = code_of(token, 'G');
  return code == 930 || code == 940 || code == 950;
}

bool is_units_word(const Token& token) {
  const int code = code_of(token, 'G');
  return code == 200 || code == 210;
}

bool is_compensation_word(const Token& token) {
  const int code = code_of(token, 'G');
  return (code >= 410 && code <= 421) || token.letter == 'D' || token.letter == 'L';
}

bool is_stop_word(const Token& token) {
  const int code = code_of(token, 'M');
  return code == 0 || code == 10 || code == 20 || code == 300 || code == 600;
}

void LineEditor::load(std::string_view line) {
  tokenize(line.substr(0, line.find_last_not_of("\r\n") + 1), tokens_);
  gap_ = tokens_.size();
}

void LineEditor::remove_at(std::size_t index) {
  gap_ = std::min(gap_, index);
  tokens_[index] = {};
  // One of the spaces beside it goes too: the one before, unless that is the indentation.
  const auto is_space = [this](std::size_t at) {
    return at < tokens_.size() && tokens_[at].kind == TokenKind::space;
  };
  if (index > 1 && is_space(index - 1)) {
    tokens_[index - 1] = {};
  }
}

void LineEditor::write(std::string& out, std::string_view first, std::string_view last) const {
  std::size_t front = gap_;
  std::size_t back = gap_;
  for (std::size_t index = 0; index < tokens_.size(); ++index) {
    const Token& token = tokens_[index];
    if (token.kind == TokenKind::word) {
      front = token.letter == 'N' ? front : std::min(front, index);
      back = gap_ == tokens_.size() ? index + 1 : back;
    }
  }
  const std::size_t begin = out.size();
  const auto add = [&](std::string_view words) {
    const bool spaced = out.size() == begin || out.back() == ' ' || out.back() == '\t';
    out += words.substr(spaced && !words.empty() ? 1 : 0);
  };
  for (std::size_t index = 0; index <= tokens_.size(); ++index) {
    const bool at_word = index < tokens_.size() && tokens_[index].kind == TokenKind::word;
    if (index == std::min(front, back) && !first.empty()) {
      add(first);
      out += at_word ? " " : "";
    }
    if (index == back) {
      add(last);
    }
    if (index < tokens_.size() &&
        (index == 0 || out.size() > begin || tokens_[index].kind != TokenKind::space)) {
      out += tokens_[index].text;
    }
  }
}

}  // namespace trammel::gcode

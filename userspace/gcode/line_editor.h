// Takes words out of a line and puts others in, leaving the rest of its bytes alone.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "gcode/tokens.h"

namespace trammel::gcode {

bool is_feed_word(const Token& token);
bool is_feed_mode_word(const Token& token);
bool is_motion_word(const Token& token);
bool is_units_word(const Token& token);
/// G41 to G42.1, and the D and L that go with them.
bool is_compensation_word(const Token& token);
/// M0, M1, M2, M30 and M60, which act after the block's move.
bool is_stop_word(const Token& token);

class LineEditor {
 public:
  /// The text must outlive the editing.
  void load(std::string_view line);

  template <class Test>
  [[nodiscard]] bool has(Test test) const {
    return std::ranges::any_of(tokens_, test);
  }

  /// The tokens that pass the test, each after a space.
  template <class Test>
  [[nodiscard]] std::string words(Test test) const {
    std::string text;
    for (const Token& token : tokens_) {
      if (test(token)) {
        text.append(" ").append(token.text);
      }
    }
    return text;
  }

  template <class Test>
  void remove(Test test) {
    for (std::size_t index = 0; index < tokens_.size(); ++index) {
      if (test(tokens_[index])) {
        remove_at(index);
      }
    }
  }

  /// Appends the line without its line end. `first` goes before its words. `last` goes where the first word
  /// was removed, or else after the last word. Each is empty, or words that each follow a space.
  void write(std::string& out, std::string_view first, std::string_view last) const;

 private:
  void remove_at(std::size_t index);

  std::vector<Token> tokens_;  // a removed one is empty
  std::size_t gap_ = 0;
};

}  // namespace trammel::gcode

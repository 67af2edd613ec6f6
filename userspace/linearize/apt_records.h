// The syntax of APT: MAJOR/minor,minor,... with `$` to continue a line and `$$` to begin a comment.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trammel::linearize {

struct AptRecord {
  int line = 0;
  std::string major;                 // in upper case, without spaces; empty for a line of numbers only
  std::string text;                  // all that follows it, as written
  std::vector<double> numbers{};     // in order
  std::vector<std::string> words{};  // the other items, in upper case

  [[nodiscard]] bool has(std::string_view word) const;
};

class AptReader {
 public:
  explicit AptReader(std::string_view text);
  /// False at the end.
  bool next(AptRecord& record);

 private:
  std::vector<std::string_view> lines_;
  std::size_t index_ = 0;
};

}  // namespace trammel::linearize

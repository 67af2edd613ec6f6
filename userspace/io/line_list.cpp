#include "io/line_list.h"

#include <fmt/core.h>

#include <algorithm>

namespace trammel::io {

std::string line_list(std::vector<int> lines) {
  constexpr std::size_t ranges_shown = 10;
  std::ranges::sort(lines);
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  std::string text = lines.size() == 1 ? "line " : "lines ";
  for (std::size_t begin = 0, end = 0, shown = 0; begin < lines.size(); begin = end, ++shown) {
    if (shown == ranges_shown) {
      return fmt::format("{} and {} more", text, lines.size() - begin);
    }
    for (end = begin + 1; end < lines.size() && lines[end] == lines[end - 1] + 1;) {
      ++end;
    }
    text += fmt::format("{}{}", begin == 0 ? "" : ", ", lines[begin]);
    text += end - begin > 1 ? fmt::format("-{}", lines[end - 1]) : "";
  }
  return text;
}

}  // namespace trammel::io

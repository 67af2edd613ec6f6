#include "io/time.h"

#include <array>
#include <chrono>
#include <ctime>

#include "io/text.h"

namespace trammel::io {

double now() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

std::string format_time(double time) {
  const auto seconds = static_cast<std::time_t>(time);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts)};
}

std::optional<double> parse_time(std::string_view text) {
  const std::string plain = replaced(upper(trim(text)), "T", " ");
  for (const char* pattern :
       {"%Y-%m-%d %H:%M:%S%z", "%Y-%m-%d %H:%M%z", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M"}) {
    std::tm parts{};
    if (strptime(plain.c_str(), pattern, &parts) == plain.c_str() + plain.size()) {
      const long offset = parts.tm_gmtoff;  // timegm clears it
      return static_cast<double>(timegm(&parts) - offset);
    }
  }
  return std::nullopt;
}

}  // namespace trammel::io

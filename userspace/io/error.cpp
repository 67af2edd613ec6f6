#include "io/error.h"

#include "io/text.h"

namespace trammel::io {

std::string located(const Location& where, const std::string& message) {
  if (where.file.empty()) {
    return message;
  }
  const std::string line = where.line > 0 ? ":" + std::to_string(where.line) : "";
  return printable(where.file) + line + ": " + message;
}

void throw_error(const Location& where, fmt::string_view format, fmt::format_args values) {
  throw Error(where, fmt::vformat(format, values));
}

}  // namespace trammel::io

#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace trammel::io {

// A place in a user's file. Line 0 is the file as a whole, and no file is nowhere.
struct Location {
  std::string file;
  int line = 0;
};

// "file:line: message".
std::string located(const Location& where, const std::string& message);

// A refusal that the user can act on. It says where, what, and what to do.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  Error(const Location& where, const std::string& message) : std::runtime_error(located(where, message)) {}
};

[[noreturn]] void throw_error(const Location& where, fmt::string_view format, fmt::format_args values);

template <class... Values>
[[noreturn]] void fail(fmt::format_string<Values...> format, Values&&... values) {
  throw_error({}, format, fmt::make_format_args(values...));
}

template <class... Values>
[[noreturn]] void fail_at(const Location& where, fmt::format_string<Values...> format, Values&&... values) {
  throw_error(where, format, fmt::make_format_args(values...));
}

}  // namespace trammel::io

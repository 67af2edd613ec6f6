#pragma once

#include <string>
#include <string_view>

namespace trammel::turning {

// A program as the text of `<name>.ngc`, which may be rewritten between two calls within one program.
// LinuxCNC remembers where each O-word of a file was, so the result has none but its first and last line. The
// program's own subroutines, such as the profile of a G70 that was written out, are dropped. Throws
// io::Error, naming `source`, if the rest needs one or has other O-words.
std::string as_subroutine(std::string_view program, const std::string& name, const std::string& source);

}  // namespace trammel::turning

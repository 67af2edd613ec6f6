#pragma once

#include <cstddef>
#include <string_view>

namespace trammel::io {

// The bytes in the character that starts `text`; 0 if that is no valid UTF-8.
std::size_t utf8_length(std::string_view text);
bool is_utf8(std::string_view text);

}  // namespace trammel::io

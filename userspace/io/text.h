#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::io {

inline constexpr std::size_t max_text_bytes = 64U << 20U;

// UTF-8 with no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252. Line ends are kept.
// Throws Error for what is no text, such as a spreadsheet's own format. `name` is for messages.
std::string decode_text(std::string_view bytes, const std::string& name);
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes = max_text_bytes);

// At LF, CRLF or CR. A final line end starts no further line.
std::vector<std::string_view> split_lines(std::string_view text);
// Keeps empty fields.
std::vector<std::string_view> split(std::string_view text, char separator);
// At runs of white space.
std::vector<std::string_view> split_words(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

// Also takes off no-break and zero-width spaces.
std::string_view trim(std::string_view text);
// These three know ASCII letters only.
std::string lower(std::string_view text);
std::string upper(std::string_view text);
bool same_letters(std::string_view a, std::string_view b);

std::string replaced(std::string_view text, std::string_view from, std::string_view to);
// Valid UTF-8 with no control characters, so that it cannot drive a terminal.
std::string printable(std::string_view text);
// The start of a user's text, printable and in quotes, for a message.
std::string excerpt(std::string_view text);

}  // namespace trammel::io

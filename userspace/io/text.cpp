#include "io/text.h"

#include <algorithm>
#include <array>

#include "io/utf8.h"

namespace trammel::io {
namespace {

constexpr std::string_view ascii_space = " \t\r\n\f\v";
constexpr std::array<std::string_view, 4> wide_spaces{"\u00A0", "\u200B", "\u202F", "\uFEFF"};

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
char upper_letter(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

}  // namespace

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n' || text[at] == '\r') {
      lines.push_back(text.substr(start, at - start));
      at += text.substr(at, 2) == "\r\n" ? 1U : 0U;
      start = at + 1;
    }
  }
  if (start < text.size()) {
    lines.push_back(text.substr(start));
  }
  return lines;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    fields.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  fields.push_back(text);
  return fields;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(ascii_space, at)) != std::string_view::npos;) {
    words.push_back(text.substr(at, text.find_first_of(ascii_space, at) - at));
    at += words.back().size();
  }
  return words;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    text.append(i > 0 ? separator : "").append(parts[i]);
  }
  return text;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    text.remove_prefix(std::min(text.find_first_not_of(ascii_space), text.size()));
    text.remove_suffix(text.size() - (text.find_last_not_of(ascii_space) + 1));
    before = text.size();
    for (const std::string_view space : wide_spaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower_letter);
  return result;
}

std::string upper(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), upper_letter);
  return result;
}

bool same_letters(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower_letter(x) == lower_letter(y); });
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; !from.empty() && (at = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto lead = static_cast<unsigned char>(text[0]);
    const bool high_control = length == 2 && lead == 0xC2 && static_cast<unsigned char>(text[1]) < 0xA0;
    if (ascii_space.find(text[0]) != std::string_view::npos) {
      result += ' ';
    } else if (length == 0 || lead < 0x20 || lead == 0x7F || high_control) {
      result += '?';
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string excerpt(std::string_view text) {
  std::size_t end = 0;
  for (int characters = 0; characters < 60 && end < text.size(); ++characters) {
    end += std::max<std::size_t>(utf8_length(text.substr(end)), 1);
  }
  return "\"" + printable(text.substr(0, end)) + (end < text.size() ? "...\"" : "\"");
}

}  // namespace trammel::io

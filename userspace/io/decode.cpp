#include <iconv.h>

#include <algorithm>
#include <array>
#include <memory>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"
#include "io/utf8.h"

namespace trammel::io {
namespace {

using namespace std::string_view_literals;

int line_at_end(std::string_view text) {
  return 1 + static_cast<int>(std::count(text.begin(), text.end(), '\n'));
}

std::string converted(std::string_view bytes, const char* encoding, const std::string& name) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (handle == reinterpret_cast<iconv_t>(-1)) {
    fail_at({name}, "this system cannot read {}. Save the file as UTF-8.", encoding);
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(handle, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  if (in_left > 0) {
    fail_at({name, line_at_end(text)},
            "this is not valid {} text, or it is cut short. Save the file as UTF-8.", encoding);
  }
  return text;
}

// By its byte-order mark, or else by the zero bytes of ASCII characters.
const char* wide_encoding(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                           {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                           {"\xFF\xFE"sv, "UTF-16LE"},
                                                                           {"\xFE\xFF"sv, "UTF-16BE"}}};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) {
      return encoding;
    }
  }
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * pairs; ++i) {
    zeros[i % 2] += bytes[i] == '\0' ? 1U : 0U;
  }
  if (2 * std::max(zeros[0], zeros[1]) > pairs && std::min(zeros[0], zeros[1]) == 0) {
    return zeros[0] == 0 ? "UTF-16LE" : "UTF-16BE";
  }
  return nullptr;
}

void refuse_known_formats(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    fail_at({name}, "this is a workbook or an archive, not text. Save it as CSV or plain text.");
  }
  if (bytes.starts_with("\x1F\x8B")) {
    fail_at({name}, "this file is compressed. Unpack it with gunzip first.");
  }
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
  refuse_known_formats(bytes, name);
  std::string text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = converted(bytes, encoding, name);
  } else {
    if (bytes.starts_with(utf8_mark)) {
      bytes.remove_prefix(utf8_mark.size());
    }
    text = is_utf8(bytes) ? std::string(bytes) : converted(bytes, "WINDOWS-1252", name);
  }
  while (text.starts_with(utf8_mark)) {
    text.erase(0, utf8_mark.size());
  }
  if (text.ends_with('\x1A')) {  // the end-of-file mark of DOS programs
    text.pop_back();
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail_at({name, line_at_end(std::string_view(text).substr(0, zero))},
            "this is not text: it holds a zero byte. Save the file as UTF-8.");
  }
  return text;
}

std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_bytes(path, max_bytes), path.string());
}

}  // namespace trammel::io

#include "gcode/mend.h"

#include <algorithm>

#include "gcode/tokens.h"
#include "io/error.h"
#include "io/text.h"

namespace trammel::gcode {
namespace {

void add_note(Program& program, int line, const std::string& what) {
  program.notes.push_back(io::located({program.name, line}, what));
}

/// Bytes of an 8-bit code page are left as they are: they stand in comments, where LinuxCNC takes them.
void mend_encoding(Program& program) {
  std::string& text = program.text;
  if (text.starts_with("\xEF\xBB\xBF")) {
    while (text.starts_with("\xEF\xBB\xBF")) {
      text.erase(0, 3);
    }
    add_note(program, 1, "dropped the byte-order mark, which LinuxCNC rejects");
  }
  // DOS and serial transfers pad a file's end.
  const std::size_t nul = text.find('\0');
  if (nul != std::string::npos && nul > 3 && text.find_first_not_of('\0', nul) == std::string::npos) {
    text.erase(nul);
    add_note(program, 0, "dropped the zero bytes at the end");
  } else if (nul != std::string::npos) {
    text = io::decode_text(text, program.name);
    add_note(program, 0, "converted to UTF-8, as LinuxCNC does not read UTF-16 or UTF-32");
  }
}

void mend_line_ends(Program& program) {
  std::string& text = program.text;
  const std::size_t first = text.find('\n');
  if ((first == std::string::npos || first + 1 == text.size()) && text.find('\r') < text.size() - 2) {
    text = io::replaced(io::replaced(text, "\r\n", "\n"), "\r", "\n");
    add_note(program, 0, "changed the line ends from CR to LF, as LinuxCNC would read one long line");
  }
}

/// What word processors and web pages put for a space or a minus sign, and the end mark of DOS.
bool mend_character(std::string_view rest, std::string& out, std::size_t& taken) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 8> lookalikes{
      {{"\xC2\xA0", " "},
       {"\xA0", " "},
       {"\xE2\x80\xAF", " "},
       {"\xE2\x80\x8B", ""},
       {"\xEF\xBB\xBF", ""},
       {"\xE2\x88\x92", "-"},
       {"\xE2\x80\x93", "-"},
       {"\x1A", ""}}};
  for (const auto& [from, to] : lookalikes) {
    if (rest.starts_with(from)) {
      out += to;
      taken = from.size();
      return true;
    }
  }
  return false;
}

}  // namespace

bool mend_line(Program& program, int number) {
  const std::string_view line = program.line(number);
  std::string mended;
  int first = 0;
  std::vector<Token> tokens;
  for (int n = number; n <= program.line_count(); ++n) {
    tokenize(program.line(n), tokens);
    const char* resume = nullptr;
    for (const Token& token : tokens) {
      std::size_t taken = 0;
      if (resume != nullptr && token.text.data() < resume) {
        continue;
      }
      const std::string_view rest(token.text.data(), program.text.data() + program.text.size());
      if (token.kind == TokenKind::other && mend_character(rest, mended, taken)) {
        resume = token.text.data() + taken;
        first = first == 0 ? n : first;
      } else {
        mended += token.text;
      }
    }
  }
  if (first != number) {
    return false;
  }
  program.text.replace(static_cast<std::size_t>(line.data() - program.text.data()), std::string::npos,
                       mended);
  add_note(program, number,
           "from here on, put plain spaces and minus signs for characters that LinuxCNC rejects");
  return true;
}

void mend_text(Program& program) {
  mend_encoding(program);
  mend_line_ends(program);
  if (io::trim(program.text).empty()) {
    io::fail_at({program.name}, "the file is empty");
  }
}

void mend_ending(Program& program, const protocol::Ending& ending) {
  const std::string end(line_end_of(program.text));
  program.text +=
      (program.text.ends_with('\n') ? "" : end) + "M2" + end + (ending.open_percent ? "%" + end : "");
  add_note(program, program.line_count(),
           "the program has no end, which LinuxCNC rejects; added M2. Check that the file is complete.");
}

std::string_view line_end_of(std::string_view text) {
  const std::size_t end = text.find('\n');
  return end != std::string_view::npos && end > 0 && text[end - 1] == '\r' ? "\r\n" : "\n";
}

}  // namespace trammel::gcode

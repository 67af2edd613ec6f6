#include "wiring/hal_script.h"

#include <cctype>
#include <cstdlib>

#include "io/text.h"

namespace trammel::wiring {
namespace {

std::size_t name_end(std::string_view text, std::size_t from) {
  while (from < text.size() &&
         (std::isalnum(static_cast<unsigned char>(text[from])) != 0 || text[from] == '_')) {
    ++from;
  }
  return from;
}

/// Puts values for [SECTION]KEY and [SECTION](KEY). What the INI file lacks stays as it is.
std::string with_ini_values(std::string_view line, const io::Ini& ini) {
  std::string out;
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t close = line[at] == '[' ? line.find(']', at) : std::string_view::npos;
    if (close != std::string_view::npos) {
      const std::size_t bracket = line.substr(close + 1).starts_with('(') ? 1 : 0;
      const std::size_t key = close + 1 + bracket;
      const std::size_t end = name_end(line, key);
      if (const auto value = ini.text(line.substr(at + 1, close - at - 1), line.substr(key, end - key))) {
        out += *value;
        at = end + bracket;
        continue;
      }
    }
    out += line[at++];
  }
  return out;
}

std::vector<std::string> hal_words(std::string_view line) {
  std::vector<std::string> words(1);
  char quote = 0;
  for (const char c : line) {
    if (quote == 0 && c == '#') {
      break;
    }
    if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
      quote = quote == 0 ? c : '\0';
    } else if (quote == 0 && std::isspace(static_cast<unsigned char>(c)) != 0) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  std::erase_if(words, [](const std::string& word) {
    return word.empty() || word == "=>" || word == "<=" || word == "<=>";
  });
  return words;
}

/// As LinuxCNC's launcher looks: beside the INI file, and then in its library.
std::filesystem::path find_hal_file(std::string_view name, const io::Ini& ini) {
  const char* given = std::getenv("HALLIB_DIR");
  const std::filesystem::path library = given != nullptr ? given : "/usr/share/linuxcnc/hallib";
  const char* home = std::getenv("HOME");
  if (name.starts_with("LIB:")) {
    return library / name.substr(4);
  }
  if (name.starts_with("~/") && home != nullptr) {
    return std::filesystem::path(home) / name.substr(2);
  }
  std::error_code ignored;
  const bool in_library = !exists(ini.folder() / name, ignored) && exists(library / name, ignored);
  return (in_library ? library : ini.folder()) / name;
}

void append_hal_file(const std::filesystem::path& path, const io::Ini& ini, int depth,
                     std::vector<HalCommand>& out) {
  for (HalCommand& command : parse_hal(io::read_text(path), path.string(), ini)) {
    if (command.words[0] != "source" || command.words.size() != 2) {
      out.push_back(std::move(command));
    } else if (depth < 8) {
      append_hal_file(find_hal_file(command.words[1], ini), ini, depth + 1, out);
    } else {
      io::fail_at(command.where, "these HAL files source each other without end");
    }
  }
}

}  // namespace

std::vector<HalCommand> parse_hal(std::string_view text, const std::string& name, const io::Ini& ini) {
  std::vector<HalCommand> commands;
  std::string joined;
  int number = 0;
  for (const std::string_view line : io::split_lines(text)) {
    ++number;
    const bool continues = line.ends_with('\\');
    joined += line.substr(0, line.size() - (continues ? 1 : 0));
    if (continues) {
      continue;
    }
    if (auto words = hal_words(with_ini_values(joined, ini)); !words.empty()) {
      commands.push_back({std::move(words), {name, number}});
    }
    joined.clear();
  }
  return commands;
}

HalScript read_hal_script(const io::Ini& ini) {
  HalScript script;
  for (const io::IniEntry& entry : ini.entries()) {
    const auto words = io::split_words(entry.value);
    if (entry.section != "HAL" || words.empty()) {
      continue;
    }
    if (entry.key == "HALCMD") {
      for (HalCommand& command : parse_hal(entry.value, entry.file, ini)) {
        script.commands.push_back({std::move(command.words), {entry.file, entry.line}});
      }
    } else if (entry.key == "HALFILE" || entry.key == "POSTGUI_HALFILE") {
      const std::filesystem::path path = find_hal_file(words[0], ini);
      const bool early = entry.key == "HALFILE";
      std::error_code ignored;
      if (!exists(path, ignored)) {
        if (early) {
          io::fail_at({entry.file, entry.line}, "there is no HAL file {}", path.string());
        }
      } else if (path.extension() != ".tcl") {
        append_hal_file(path, ini, 0, early ? script.files : script.postgui);
      } else if (early) {
        script.tcl_files.push_back(path.string());
      }
    }
  }
  return script;
}

}  // namespace trammel::wiring

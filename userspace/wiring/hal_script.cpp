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
  if (name.starts_with("LIB:")) {
    return library / name.substr(4);
  }
  std::error_code ignored;
  const bool in_library = !exists(ini.resolve(name), ignored) && exists(library / name, ignored);
  return in_library ? library / name : ini.resolve(name);
}

class ScriptReader {
 public:
  explicit ScriptReader(const io::Ini& ini) : ini_(ini) {}

  void read(const io::IniEntry& entry) {
    const auto words = io::split_words(entry.value);
    if (entry.section != "HAL" || words.empty()) {
      return;
    }
    const io::Location where{entry.file, entry.line};
    if (entry.key == "HALCMD") {
      for (HalCommand& command : parse_hal(entry.value, entry.file, ini_)) {
        append({std::move(command.words), where}, script_.commands);
      }
    } else if (entry.key == "HALFILE") {
      if (ini_.find("HAL", "TWOPASS") != nullptr) {
        hide("TWOPASS runs the HAL files as Tcl programs");
      }
      read_file(words[0], where, script_.files);
    } else if (std::error_code ignored;
               entry.key == "POSTGUI_HALFILE" && exists(find_hal_file(words[0], ini_), ignored)) {
      read_file(words[0], where, script_.postgui);
    }
  }

  HalScript take() { return std::move(script_); }

 private:
  void hide(const std::string& reason) { script_.hidden = script_.hidden.empty() ? reason : script_.hidden; }

  void read_file(std::string_view name, const io::Location& where, std::vector<HalCommand>& out) {
    constexpr int max_files = 256;
    constexpr std::size_t max_bytes = 16U << 20U;
    const std::filesystem::path path = find_hal_file(name, ini_);
    std::error_code ignored;
    if (!is_regular_file(path, ignored)) {
      io::fail_at(where, "there is no HAL file {}", io::printable(path.string()));
    }
    const std::string text = io::read_text(path, max_bytes / 4);
    bytes_ += text.size();
    if (++files_ > max_files || bytes_ > max_bytes) {
      io::fail_at(where, "this makes more than {} HAL files or {} MB. Do they source each other without end?",
                  max_files, max_bytes >> 20U);
    }
    const bool is_tcl = path.extension() == ".tcl";
    if (is_tcl && &out != &script_.postgui) {
      hide(io::printable(path.filename().string()) + " is a Tcl program");
    }
    for (HalCommand& command : parse_hal(text, path.string(), ini_)) {
      if (!is_tcl) {
        append(std::move(command), out);
      } else if (io::join(command.words, "").find_first_of("$[{}") == std::string::npos) {
        script_.tcl.push_back(std::move(command));
      }
    }
  }

  void append(HalCommand command, std::vector<HalCommand>& out) {
    const std::vector<std::string>& words = command.words;
    if (words[0] == "source" && words.size() == 2) {
      read_file(words[1], command.where, out);
      return;
    }
    if (&out != &script_.postgui) {
      const std::string line = io::join(words, " ");
      if (words[0] == "loadusr" && line.find("haltcl") != std::string::npos) {
        hide(io::located(command.where, "this runs a Tcl program"));
      } else if ((words[0] == "net" || words[0] == "addf") && line.find('$') != std::string::npos) {
        hide(io::located(command.where, "this takes a name from the environment"));
      }
    }
    out.push_back(std::move(command));
  }

  const io::Ini& ini_;
  HalScript script_;
  int files_ = 0;
  std::size_t bytes_ = 0;
};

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

std::vector<HalCommand> HalScript::all() const {
  std::vector<HalCommand> joined;
  for (const auto* part : {&files, &commands, &postgui, &tcl}) {
    joined.insert(joined.end(), part->begin(), part->end());
  }
  return joined;
}

HalScript read_hal_script(const io::Ini& ini) { return read_hal_script(ini, ini.entries()); }

HalScript read_hal_script(const io::Ini& ini, std::span<const io::IniEntry> entries) {
  ScriptReader reader(ini);
  for (const io::IniEntry& entry : entries) {
    reader.read(entry);
  }
  return reader.take();
}

}  // namespace trammel::wiring

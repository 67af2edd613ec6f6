#include "io/ini.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <system_error>

#include "io/error.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::io {
namespace {

constexpr std::size_t max_ini_bytes = 4U << 20U;
constexpr int max_includes = 64;

std::filesystem::path ini_path(std::string_view value, const std::filesystem::path& folder) {
  const char* home = std::getenv("HOME");
  if (value.starts_with("~/") && home != nullptr) {
    return std::filesystem::path(home) / value.substr(2);
  }
  return folder / value;
}

std::string_view first_ini_word(std::string_view value) {
  return value.substr(0, value.find_first_of(" \t#;"));
}

}  // namespace

class Ini::Reader {
 public:
  explicit Reader(Ini& ini) : ini_(&ini) {}

  void read(std::string_view text, const std::string& file, bool main_file) {
    const std::vector<std::string_view> lines = split_lines(text);
    for (std::size_t index = 0; index < lines.size(); ++index) {
      const Location where{file, static_cast<int>(index) + 1};
      std::string line(lines[index]);
      while (line.ends_with('\\')) {
        line.pop_back();
        if (index + 1 < lines.size()) {
          line += lines[++index];
        }
      }
      const std::string_view content = trim(line);
      if (content.starts_with("#INCLUDE ") || content.starts_with("#INCLUDE\t")) {
        if (main_file) {
          include(trim(content.substr(std::string_view("#INCLUDE").size())), where);
        }
      } else if (content.starts_with('[')) {
        open_section(content, where);
      } else if (!content.starts_with('#') && !content.starts_with(';')) {
        add_entry(content, where);
      }
    }
  }

 private:
  void include(std::string_view name, const Location& where) {
    if (ini_->folder_.empty()) {
      fail_at(where, "#INCLUDE needs the INI to be a file");
    }
    if (++includes_ > max_includes) {
      fail_at(where, "more than {} #INCLUDE lines", max_includes);
    }
    const std::filesystem::path path = ini_path(name, ini_->folder_);
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored)) {
      fail_at(where, "#INCLUDE names {}, which is not a file", excerpt(name));
    }
    read(read_text(path, max_ini_bytes), path.string(), false);
  }

  void open_section(std::string_view line, const Location& where) {
    const std::size_t end = line.find(']');
    if (end == std::string_view::npos) {
      fail_at(where, "the section name {} lacks its ]", excerpt(line));
    }
    section_ = line.substr(1, end - 1);
    wanted_ = ini_->sections_.insert(section_).second;
  }

  // LinuxCNC passes over a line that has no key or no value.
  void add_entry(std::string_view line, const Location& where) {
    const std::size_t equals = line.find('=');
    if (!wanted_ || equals == std::string_view::npos) {
      return;
    }
    const std::string_view key = line.substr(0, line.find_first_of(" \t="));
    const std::string_view value = trim(line.substr(equals + 1));
    if (!key.empty() && !value.empty()) {
      ini_->entries_.push_back({section_, std::string(key), std::string(value), where.file, where.line});
    }
  }

  Ini* ini_;
  std::string section_;
  bool wanted_ = false;
  int includes_ = 0;
};

Ini Ini::read(const std::filesystem::path& path) {
  const std::string text = read_text(path, max_ini_bytes);
  Ini ini;
  ini.name_ = path.string();
  ini.folder_ = std::filesystem::absolute(path).parent_path();
  Reader(ini).read(text, ini.name_, true);
  return ini;
}

Ini Ini::parse(std::string_view text, const std::string& name) {
  Ini ini;
  ini.name_ = name;
  Reader(ini).read(text, name, true);
  return ini;
}

const IniEntry* Ini::find(std::string_view section, std::string_view key) const {
  const auto found = std::ranges::find_if(
      entries_, [&](const IniEntry& entry) { return entry.section == section && entry.key == key; });
  return found == entries_.end() ? nullptr : &*found;
}

std::optional<std::string> Ini::text(std::string_view section, std::string_view key) const {
  const IniEntry* entry = find(section, key);
  return entry != nullptr ? std::optional(entry->value) : std::nullopt;
}

std::vector<std::string> Ini::all(std::string_view section, std::string_view key) const {
  std::vector<std::string> values;
  for (const IniEntry& entry : entries_) {
    if (entry.section == section && entry.key == key) {
      values.push_back(entry.value);
    }
  }
  return values;
}

std::optional<double> Ini::number(std::string_view section, std::string_view key) const {
  const IniEntry* entry = find(section, key);
  if (entry == nullptr) {
    return std::nullopt;
  }
  const std::optional<double> value = parse_number(first_ini_word(entry->value));
  if (!value) {
    fail_at({entry->file, entry->line}, "[{}]{} is {}, which is not a number", section, key,
            excerpt(entry->value));
  }
  return value;
}

std::optional<std::filesystem::path> Ini::path(std::string_view section, std::string_view key) const {
  const IniEntry* entry = find(section, key);
  return entry != nullptr ? std::optional(ini_path(entry->value, folder_)) : std::nullopt;
}

std::filesystem::path Ini::resolve(std::string_view path) const { return ini_path(path, folder_); }

double Ini::mm_per_unit() const {
  const IniEntry* entry = find("TRAJ", "LINEAR_UNITS");
  if (entry == nullptr) {
    fail_at({name_}, "[TRAJ]LINEAR_UNITS is missing. Is this a LinuxCNC INI file?");
  }
  const std::string word = lower(first_ini_word(entry->value));
  if (word == "mm" || word == "metric") {
    return 1;
  }
  if (word == "in" || word == "inch" || word == "imperial") {
    return mm_per_inch;
  }
  const std::optional<double> per_mm = parse_number(word);
  if (!per_mm || *per_mm <= 0) {
    fail_at({entry->file, entry->line}, "[TRAJ]LINEAR_UNITS is {}; write mm or inch", excerpt(entry->value));
  }
  // Old files spell an inch 0.03937007874, to any number of places.
  return std::abs(*per_mm * mm_per_inch - 1) < 1e-3 ? mm_per_inch : 1 / *per_mm;
}

bool Ini::has_section(std::string_view section) const { return sections_.contains(section); }

void Ini::add(const std::string& section, const std::string& key, const std::string& value) {
  if ((section + key + value).find_first_of("\r\n") != std::string::npos) {
    fail("the setting of [{}]{} is more than one line", printable(section), printable(key));
  }
  sections_.insert(section);
  entries_.push_back({section, key, value, name_, 0});
}

void Ini::erase(std::string_view section, std::string_view key) {
  std::erase_if(entries_,
                [&](const IniEntry& entry) { return entry.section == section && entry.key == key; });
}

void Ini::set(const std::string& section, const std::string& key, const std::string& value) {
  erase(section, key);
  add(section, key, value);
}

std::string Ini::flattened() const {
  // LinuxCNC reads a line in pieces of 255 bytes, unless backslashes continue it.
  constexpr std::size_t piece = 200;
  std::vector<IniEntry> sorted = entries_;
  std::ranges::stable_sort(sorted, {}, &IniEntry::section);
  std::string text;
  auto entry = sorted.begin();
  for (const std::string& section : sections_) {
    text += "[" + section + "]\n";
    for (; entry != sorted.end() && entry->section == section; ++entry) {
      const std::string line = entry->key + " = " + entry->value;
      for (std::size_t at = 0; at < line.size(); at += piece) {
        text += line.substr(at, piece) + (at + piece < line.size() ? "\\\n" : "\n");
      }
    }
    text += '\n';
  }
  return text;
}

}  // namespace trammel::io

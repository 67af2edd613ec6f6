// An INI file and its includes as bytes, to which lines can be added and from which they can be taken again
// with nothing else changed. Added lines stand between two comments, so the files are their own record.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/ini.h"
#include "wiring/changes.h"

namespace trammel::wiring {

class IniText {
 public:
  /// Throws io::Error.
  explicit IniText(const std::filesystem::path& path);

  /// As LinuxCNC would read the text now. Its entries do not know their files.
  [[nodiscard]] io::Ini settings() const;

  /// Takes out the comments around added lines, the lines that `is_ours` picks, and added sections that are
  /// left with no entry.
  void remove_lines(const std::function<bool(std::string_view line, bool added)>& is_ours);
  /// Takes the folders whose names end so out of a list with colons. An empty list goes whole.
  void shorten_path(const std::string& section, const std::string& key, std::string_view ending);

  // These throw io::Error, and change nothing, if the place is in a file that may not be edited.

  /// Makes the section if there is none.
  void add(const std::string& section, const std::vector<std::string>& lines);
  /// Adds a value after the first `count` values that the key has.
  void insert(const std::string& section, const std::string& key, std::size_t count,
              const std::string& value);
  void extend_path(const std::string& section, const std::string& key, const std::string& folder);

  /// Includes come before the main file.
  [[nodiscard]] std::vector<FileChange> changes() const;

 private:
  struct Line {
    std::string text;
    std::string end;
  };
  struct File {
    std::filesystem::path path;
    std::string original;
    std::vector<Line> lines{};
    std::string line_end = "\n";
    std::string locked{};  // why it may not be edited
  };
  struct Place {
    std::size_t file;
    std::size_t line;
  };

  static File read_file(const std::filesystem::path& path);
  [[nodiscard]] std::size_t included_by(std::string_view line) const;  // 0 if the line includes no file
  [[nodiscard]] std::vector<Place> places() const;  // of each line, in the order that LinuxCNC reads them
  [[nodiscard]] const std::string& text(const Place& place) const;
  [[nodiscard]] std::size_t last_line_of(const io::IniEntry& entry) const;
  [[nodiscard]] std::optional<std::size_t> header_of(const std::string& section) const;
  File& editable(const Place& place);
  void add_after(std::size_t line, bool may_pass_entries, const std::vector<std::string>& lines);
  void put_block(const Place& before, const std::vector<std::string>& lines);

  io::Ini on_disk_;
  std::vector<File> files_;  // the main file first
};

/// Another INI file in the same folder whose text holds `part`; empty if there is none.
std::string sibling_with(const io::Ini& ini, std::string_view part);

}  // namespace trammel::wiring

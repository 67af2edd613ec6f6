#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::io {

/// One `KEY = value` line, and where it was written (which may be an included file).
struct IniEntry {
  std::string section;
  std::string key;
  std::string value;  ///< Trimmed. As in LinuxCNC, a trailing `# comment` is part of it.
  std::string file;
  int line = 0;
};

/// A LinuxCNC INI file, read as LinuxCNC reads it: names are case-sensitive, the first of a
/// repeated key wins, a section opened a second time is ignored, a backslash continues a line, and
/// `#INCLUDE file` in the main file inserts that file. At most 4 MB a file.
class Ini {
 public:
  /// Throws Error, naming the file and line.
  static Ini read(const std::filesystem::path& path);
  /// Reads text. `#INCLUDE` is an error here, as there is no folder to look in.
  static Ini parse(std::string_view text, const std::string& name);

  /// The first entry of that name, or null.
  [[nodiscard]] const IniEntry* find(std::string_view section, std::string_view key) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view section, std::string_view key) const;
  /// Every value of a key that repeats, such as HALFILE, in order.
  [[nodiscard]] std::vector<std::string> all(std::string_view section, std::string_view key) const;
  /// The number that starts the value. Throws Error if the key is there and holds none.
  [[nodiscard]] std::optional<double> number(std::string_view section, std::string_view key) const;
  /// The value as a path: `~/` is the home folder, and a relative path starts at folder().
  [[nodiscard]] std::optional<std::filesystem::path> path(std::string_view section,
                                                          std::string_view key) const;
  /// The same for any text, such as one folder of a list.
  [[nodiscard]] std::filesystem::path resolve(std::string_view path) const;
  /// Millimetres in one machine unit, from [TRAJ]LINEAR_UNITS. Throws Error if that is missing.
  [[nodiscard]] double mm_per_unit() const;

  [[nodiscard]] bool has_section(std::string_view section) const;
  [[nodiscard]] const std::vector<IniEntry>& entries() const { return entries_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// The absolute folder of the main file; empty after parse().
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Adds a value after those that the key already has.
  void add(const std::string& section, const std::string& key, const std::string& value);
  /// Removes every value of the key.
  void erase(std::string_view section, std::string_view key);
  /// Replaces every value of the key by one.
  void set(const std::string& section, const std::string& key, const std::string& value);
  /// The entries as one INI file, without comments and with includes in place.
  [[nodiscard]] std::string flattened() const;

 private:
  class Reader;

  std::string name_;
  std::filesystem::path folder_;
  std::set<std::string, std::less<>> sections_;
  std::vector<IniEntry> entries_;
};

}  // namespace trammel::io

// The folder beside an INI file that holds what setup adds. Its record, setup.toml, has a hash of each file
// as setup wrote it, which tells the user's edits from setup's own work.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "wiring/changes.h"

namespace trammel::wiring {

inline constexpr std::string_view own_folder_ending = ".trammel";

struct OwnFile {
  enum class Kind {
    Copied,
    Program,
    Generated,    // worth showing
    WrittenOnce,  // the user's from then on, or a backup
  };
  std::string bytes;
  Kind kind = Kind::Copied;
};

/// By their paths within the folder.
using OwnFiles = std::map<std::string, OwnFile>;

/// "mill.trammel" for mill.ini. It holds nothing that HAL, a shell or a list of folders would take apart.
std::string own_folder_name(const std::filesystem::path& ini);

struct FolderUpdate {
  std::vector<FileChange> writes{};    // to make before the INI file refers to them
  std::vector<FileChange> removals{};  // to make once it no longer does
  std::vector<std::string> notes{};
};

/// Brings the folder to hold `wanted`, and with none removes it. An edited file is never lost.
FolderUpdate update_folder(const std::filesystem::path& folder, const OwnFiles& wanted);

/// The hash of each file, from the text of a setup.toml. Throws io::Error.
std::map<std::string, std::string> parse_record(std::string_view text, const std::string& name);

}  // namespace trammel::wiring

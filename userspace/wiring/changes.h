// Changes to several files, to be shown and then made together.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace trammel::wiring {

struct FileChange {
  std::filesystem::path path;
  std::optional<std::string> before{};  // nothing if there is no such file
  std::optional<std::string> after{};
  bool executable = false;  // if it is new
  bool worth_showing = false;
};

/// The file's bytes; nothing if there is no such file.
std::optional<std::string> present_bytes(const std::filesystem::path& path);
/// Whether the path still lies in the folder once symbolic links are followed.
bool lies_in(const std::filesystem::path& path, const std::filesystem::path& folder);
/// Lines that start with + or -, under the line number at which each run of them begins.
std::string difference(const FileChange& change);

/// Makes the changes in order, each file atomically, and removes folders that end up empty. Throws io::Error,
/// with every file as it was, if one lies outside `folder`, no longer holds `before`, or cannot be written.
void apply_changes(const std::vector<FileChange>& changes, const std::filesystem::path& folder);

}  // namespace trammel::wiring

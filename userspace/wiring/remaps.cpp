#include "wiring/remaps.h"

#include <algorithm>

#include "io/number.h"
#include "io/text.h"
#include "wiring/netlist.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> find_in(const std::vector<fs::path>& folders, const std::string& name,
                                fs::perms needed) {
  for (const fs::path& folder : folders) {
    std::error_code ignored;
    const fs::file_status status = fs::status(folder / name, ignored);
    if (is_regular_file(status) && (status.permissions() & needed) == needed) {
      return folder / name;
    }
  }
  return std::nullopt;
}

fs::path program_folder(const io::Ini& ini) {
  return ini.path("DISPLAY", "PROGRAM_PREFIX").value_or(ini.folder() / "nc_files");
}

}  // namespace

std::vector<Remap> remaps_of(const io::Ini& ini) {
  std::vector<Remap> remaps;
  for (const io::IniEntry& entry : ini.entries()) {
    const auto words = io::split_words(entry.value);
    if (entry.section == "RS274NGC" && entry.key == "REMAP" && !words.empty()) {
      const bool is_m = io::upper(words[0]).starts_with('M');
      const long long code = is_m ? io::parse_integer(words[0].substr(1)).value_or(0) : 0;
      remaps.push_back({static_cast<int>(std::clamp(code, 0LL, 1000LL)),
                        argument_of({words.begin(), words.end()}, "ngc").value_or(""),
                        {entry.file, entry.line}});
    }
  }
  return remaps;
}

std::vector<fs::path> folders_of(const io::Ini& ini, const char* key) {
  const std::string list = ini.text("RS274NGC", key).value_or("");
  std::vector<fs::path> folders;
  for (const std::string_view folder : io::split(list, ':')) {
    if (!folder.empty()) {
      folders.push_back(ini.resolve(folder));
    }
  }
  return folders;
}

std::optional<fs::path> find_user_m_code(const io::Ini& ini, int code) {
  std::vector<fs::path> folders = folders_of(ini, "USER_M_PATH");
  folders.resize(std::min(folders.size(), max_user_m_folders));
  folders.insert(folders.begin(), program_folder(ini));
  return find_in(folders, fmt::format("M{}", code), fs::perms::owner_exec);
}

std::optional<fs::path> find_subroutine(const io::Ini& ini, const std::string& name) {
  std::vector<fs::path> folders = folders_of(ini, "SUBROUTINE_PATH");
  std::erase_if(folders, [](const fs::path& folder) {
    std::error_code ignored;
    return !exists(folder, ignored);
  });
  folders.resize(std::min(folders.size(), max_subroutine_folders));
  folders.insert(folders.begin(), {ini.folder(), program_folder(ini)});
  return find_in(folders, name + ".ngc", fs::perms::none);
}

}  // namespace trammel::wiring

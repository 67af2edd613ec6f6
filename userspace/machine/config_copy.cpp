#include "machine/config_copy.h"

#include <array>
#include <cstdint>
#include <system_error>
#include <utility>
#include <vector>

#include "io/error.h"

namespace trammel::machine {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t max_config_bytes = 512U << 20U;
constexpr int mirrored_levels = 5;

void copy_writable(const fs::path& from, const fs::path& to) {
  fs::copy_file(from, to, fs::copy_options::overwrite_existing);
  fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
}

void copy_tree(const fs::path& from, const fs::path& to, std::uintmax_t& bytes) {
  fs::create_directories(to);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(from, ignored)) {
    const fs::path target = to / entry.path().filename();
    if (entry.is_regular_file(ignored)) {
      bytes += entry.file_size();
      if (bytes > max_config_bytes) {
        io::fail("{} takes the configuration past {} MB, too much to copy for a simulation",
                 entry.path().string(), max_config_bytes >> 20U);
      }
      copy_writable(entry.path(), target);
    } else if (entry.is_symlink()) {
      fs::create_symlink(entry.path(), target);
    } else if (entry.is_directory() && !entry.path().filename().string().starts_with('.')) {
      copy_tree(entry.path(), target, bytes);
    }
  }
}

// Returns the place of `folder` in the mirror, which does not exist yet.
fs::path mirror_neighbours(const fs::path& folder, const fs::path& into, int levels) {
  if (levels == 0 || folder == folder.root_path()) {
    return into;
  }
  const fs::path parent = mirror_neighbours(folder.parent_path(), into, levels - 1);
  fs::create_directories(parent);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.parent_path(), ignored)) {
    const fs::path& neighbour = entry.path();
    if (neighbour != folder) {
      fs::create_symlink(neighbour, parent / neighbour.filename());
    }
  }
  return parent / folder.filename();
}

void take_in_written_files(io::Ini& ini, const fs::path& copy) {
  constexpr std::array written{std::pair{"RS274NGC", "PARAMETER_FILE"}, std::pair{"EMCIO", "TOOL_TABLE"},
                               std::pair{"TRAJ", "POSITION_FILE"}};
  for (const auto& [section, key] : written) {
    const std::optional<fs::path> original = ini.path(section, key);
    if (original && ini.text(section, key) != original->filename().string()) {
      const fs::path name = "own-" + original->filename().string();
      if (fs::exists(*original)) {
        copy_writable(*original, copy / name);
      }
      ini.set(section, key, name.string());
    }
  }
}

}  // namespace

fs::path copy_configuration(io::Ini& ini, const fs::path& into) {
  const fs::path folder = fs::canonical(ini.folder());
  fs::path copy = mirror_neighbours(folder, into, mirrored_levels);
  std::uintmax_t bytes = 0;
  copy_tree(folder, copy, bytes);
  take_in_written_files(ini, copy);
  return copy;
}

}  // namespace trammel::machine

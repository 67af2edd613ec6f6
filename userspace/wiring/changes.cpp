#include "wiring/changes.h"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <span>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

// How many lines of each to pass over until they agree again. Edits are short, so the search is too.
std::pair<std::size_t, std::size_t> next_agreement(std::span<const std::string_view> old,
                                                   std::span<const std::string_view> now) {
  constexpr std::size_t reach = 200;
  for (std::size_t sum = 1; sum < reach; ++sum) {
    for (std::size_t gone = 0; gone <= sum; ++gone) {
      if (gone < old.size() && sum - gone < now.size() && old[gone] == now[sum - gone]) {
        return {gone, sum - gone};
      }
    }
  }
  return {old.size(), now.size()};
}

void put_file(const fs::path& path, const std::optional<std::string>& bytes, bool executable,
              const fs::path& folder) {
  std::error_code error;
  if (bytes) {
    io::make_folder(path.parent_path());
    io::write_atomic(path, *bytes);
    if (executable) {
      fs::permissions(path, fs::perms::owner_exec | fs::perms::group_exec | fs::perms::others_exec,
                      fs::perm_options::add, error);
    }
  } else if (fs::exists(path, error)) {
    fs::remove(path, error);
  }
  if (error) {
    io::fail_at({path.string()}, "cannot change this file: {}", error.message());
  }
  // Only an empty folder can be removed.
  for (fs::path parent = path.parent_path(); !bytes && !io::same_file(parent, folder) &&
                                             fs::is_directory(fs::symlink_status(parent, error)) &&
                                             fs::remove(parent, error);) {
    parent = parent.parent_path();
  }
}

// Returns the files that could not be put back.
std::vector<std::string> undo(std::span<const FileChange> changes, const fs::path& folder) {
  std::vector<std::string> stuck;
  for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
    try {
      if (!change->before || present_bytes(change->path) != change->before) {
        put_file(change->path, change->before, change->executable, folder);
      }
    } catch (const io::Error&) {
      stuck.push_back(change->path.string());
    }
  }
  return stuck;
}

}  // namespace

std::optional<std::string> present_bytes(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (!exists(status)) {
    return std::nullopt;
  }
  if (!is_regular_file(status)) {
    io::fail_at({path.string()}, "this is not a plain file. Move it away");
  }
  return io::read_bytes(path, io::max_text_bytes);
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  if (fs::is_symlink(path, error) && !fs::exists(path, error)) {
    return false;
  }
  const fs::path inside = fs::weakly_canonical(path, error).lexically_relative(fs::canonical(folder, error));
  return !inside.empty() && *inside.begin() != "..";
}

std::string difference(const FileChange& change) {
  const auto old = change.before ? io::split_lines(*change.before) : std::vector<std::string_view>{};
  const auto now = change.after ? io::split_lines(*change.after) : std::vector<std::string_view>{};
  std::string text;
  for (std::size_t from = 0, to = 0; from < old.size() || to < now.size();) {
    if (from < old.size() && to < now.size() && old[from] == now[to]) {
      ++from;
      ++to;
      continue;
    }
    const auto [gone, come] = next_agreement(std::span(old).subspan(from), std::span(now).subspan(to));
    text += old.empty() ? "" : fmt::format("  at line {}\n", from + 1);
    for (const std::size_t end = from + gone; from < end; ++from) {
      text += "  - " + io::printable(old[from]) + '\n';
    }
    for (const std::size_t end = to + come; to < end; ++to) {
      text += "  + " + io::printable(now[to]) + '\n';
    }
  }
  return text;
}

void apply_changes(const std::vector<FileChange>& changes, const fs::path& folder) {
  const io::Descriptor lock(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    io::fail_at({folder.string()}, "another trammel is changing this configuration");
  }
  for (const FileChange& change : changes) {
    if (!lies_in(change.path, folder)) {
      io::fail_at({change.path.string()},
                  "this leads out of the configuration's folder. Nothing was changed");
    }
    if (present_bytes(change.path) != change.before) {
      io::fail_at({change.path.string()},
                  "this was edited just now. Nothing was changed; run the command again");
    }
  }
  for (std::size_t done = 0; done < changes.size(); ++done) {
    try {
      put_file(changes[done].path, changes[done].after, changes[done].executable, folder);
    } catch (const io::Error& error) {
      const std::vector<std::string> stuck = undo(std::span(changes).first(done + 1), folder);
      io::fail("{}\n{}", error.what(),
               stuck.empty() ? "Every file is as it was." : "These stay changed: " + io::join(stuck, ", "));
    }
  }
}

}  // namespace trammel::wiring

#include "io/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "io/error.h"

namespace trammel::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_size(const fs::path& path, std::size_t max_bytes) {
  const bool large = max_bytes >= 1U << 20U;
  fail_at({path.string()}, "the file is larger than the limit of {} {}", max_bytes >> (large ? 20U : 10U),
          large ? "MB" : "kB");
}

bool write_all(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(fd, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(count < 0 ? 0 : static_cast<std::size_t>(count));
  }
  return true;
}

// Where a chain of symbolic links ends, even if nothing is there yet.
fs::path link_target(fs::path path) {
  std::error_code error;
  for (int depth = 0; depth < 40 && fs::is_symlink(path, error); ++depth) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

Descriptor create_beside(const fs::path& target, fs::path& created) {
  for (int attempt = 0;; ++attempt) {
    created = target.parent_path() / fmt::format(".trammel-{}-{}.tmp", ::getpid(), attempt);
    Descriptor file(::open(created.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file.valid() || errno != EEXIST) {
      return file;
    }
  }
}

// Standard output may be a file too, and must then be added to and not replaced.
bool names_open_stream(const fs::path& path) {
  return path == "/dev/stdout" || path == "/dev/stderr" || path.parent_path() == "/dev/fd";
}

}  // namespace

std::string system_reason() { return std::generic_category().message(errno); }

std::string read_bytes(const fs::path& path, std::size_t max_bytes) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file.valid() || ::fstat(file.get(), &status) != 0) {
    fail_at({path.string()}, "cannot read: {}", system_reason());
  }
  if (static_cast<std::size_t>(status.st_size) > max_bytes) {
    refuse_size(path, max_bytes);
  }
  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 65536> buffer{};
  for (ssize_t count = 0; (count = ::read(file.get(), buffer.data(), buffer.size())) != 0;) {
    if (count < 0 && errno != EINTR) {
      fail_at({path.string()}, "cannot read: {}", system_reason());
    }
    bytes.append(buffer.data(), count < 0 ? 0 : static_cast<std::size_t>(count));
    if (bytes.size() > max_bytes) {
      refuse_size(path, max_bytes);
    }
  }
  return bytes;
}

void write_atomic(const fs::path& path, std::string_view bytes) {
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (exists && (!S_ISREG(old.st_mode) || names_open_stream(path))) {
    const Descriptor stream(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!stream.valid() || !write_all(stream.get(), bytes)) {
      fail_at({path.string()}, "cannot write: {}", system_reason());
    }
    return;
  }
  const fs::path target = link_target(fs::absolute(path));
  fs::path temporary;
  const bool allowed = !exists || ::access(target.c_str(), W_OK) == 0;
  const Descriptor file = allowed ? create_beside(target, temporary) : Descriptor();
  if (!file.valid()) {
    fail_at({path.string()}, "cannot write: {}", system_reason());
  }
  if (exists) {  // as far as this user, and this file system, allow
    [[maybe_unused]] const int owned = ::fchown(file.get(), old.st_uid, old.st_gid);
    ::fchmod(file.get(), old.st_mode & 07777U);
  }
  if (!write_all(file.get(), bytes) || ::fsync(file.get()) != 0 ||
      ::rename(temporary.c_str(), target.c_str()) != 0) {
    const std::string reason = system_reason();
    ::unlink(temporary.c_str());
    fail_at({path.string()}, "cannot write: {}. Nothing was changed.", reason);
  }
  const Descriptor folder(::open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder.valid()) {
    ::fsync(folder.get());
  }
}

void make_folder(const fs::path& path) {
  std::error_code error;
  if (!path.empty()) {
    fs::create_directories(path, error);
  }
  if (error) {
    fail_at({path.string()}, "cannot make this folder: {}", error.message());
  }
}

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (fs::equivalent(a, b, error)) {
    return true;
  }
  const fs::path first = fs::weakly_canonical(link_target(fs::absolute(a, error)), error);
  return !first.empty() && first == fs::weakly_canonical(link_target(fs::absolute(b, error)), error);
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) {
    const int saved = errno;
    ::close(fd_);
    errno = saved;
  }
}

Descriptor::Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  const Descriptor old(std::exchange(fd_, std::exchange(other.fd_, -1)));
  return *this;
}

TempDir::TempDir() {
  std::error_code error;
  const fs::path parent = fs::temp_directory_path(error);
  std::string pattern = (error ? fs::path("/tmp") : fs::absolute(parent)) / "trammel-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) {
    fail_at({pattern}, "cannot make a temporary folder: {}", system_reason());
  }
  path_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempDir::write(const fs::path& name, std::string_view bytes) const {
  fs::path path = path_ / name;
  make_folder(path.parent_path());
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (!file.valid() || !write_all(file.get(), bytes)) {
    fail_at({path.string()}, "cannot write: {}", system_reason());
  }
  return path;
}

}  // namespace trammel::io

#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

// Each function throws Error, with the path and the system's reason.
namespace trammel::io {

// Also reads pipes. A larger file is refused before it is read.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

// The file appears whole and on the disk, or stays as it was. An existing file keeps its permissions, and a
// symbolic link its place. A device or pipe, such as /dev/stdout, is simply written to.
void write_atomic(const std::filesystem::path& path, std::string_view bytes);

// With its parents.
void make_folder(const std::filesystem::path& path);

// Whether two paths lead to one file, which need not exist yet.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

// The text of `errno`.
std::string system_reason();

// Closes a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  ~Descriptor();
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&& other) noexcept;
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int get() const { return fd_; }
  [[nodiscard]] bool valid() const { return fd_ >= 0; }

 private:
  int fd_;
};

// A new private folder, removed with all that it holds.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  TempDir(TempDir&&) = delete;
  TempDir& operator=(TempDir&&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }
  // Writes a file in the folder, making subfolders as needed, and returns its path.
  std::filesystem::path write(const std::filesystem::path& name,
                              std::string_view bytes) const;  // NOLINT(modernize-use-nodiscard)

 private:
  std::filesystem::path path_;
};

}  // namespace trammel::io

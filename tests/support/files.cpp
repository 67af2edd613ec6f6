#include "support/files.h"

#include "io/file.h"

namespace trammel::test {

std::filesystem::path source_path(const std::filesystem::path& relative) {
  return TRAMMEL_SOURCE_DIR / relative;
}

std::filesystem::path sample_path(const std::filesystem::path& relative) {
  return source_path("tests/samples") / relative;
}

std::optional<std::filesystem::path> shared_path(const std::filesystem::path& relative) {
  std::filesystem::path path = std::filesystem::path(TRAMMEL_SOURCE_DIR).parent_path() / "shared" / relative;
  std::error_code ignored;
  return std::filesystem::exists(path, ignored) ? std::optional(path) : std::nullopt;
}

std::string contents(const std::filesystem::path& path) { return io::read_bytes(path, 1U << 30U); }

}  // namespace trammel::test

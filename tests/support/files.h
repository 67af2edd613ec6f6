#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace trammel::test {

// In the checkout.
std::filesystem::path source_path(const std::filesystem::path& relative);
// In tests/samples.
std::filesystem::path sample_path(const std::filesystem::path& relative);
// In the folder of outside programs and judges beside the checkout; nothing if it is not there.
std::optional<std::filesystem::path> shared_path(const std::filesystem::path& relative);

std::string contents(const std::filesystem::path& path);

}  // namespace trammel::test

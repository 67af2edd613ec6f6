// Where LinuxCNC finds M-codes and subroutines.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/ini.h"

namespace trammel::wiring {

inline constexpr std::size_t max_subroutine_folders = 10;
inline constexpr std::size_t max_user_m_folders = 5;

struct Remap {
  int m_code = 0;  // 0 for a code of another letter
  std::string subroutine;
  io::Location where;
};

std::vector<Remap> remaps_of(const io::Ini& ini);
/// The folders that a path in [RS274NGC] lists.
std::vector<std::filesystem::path> folders_of(const io::Ini& ini, const char* key);
/// The program that an M-code from 100 to 199 runs, if there is one.
std::optional<std::filesystem::path> find_user_m_code(const io::Ini& ini, int code);
std::optional<std::filesystem::path> find_subroutine(const io::Ini& ini, const std::string& name);

}  // namespace trammel::wiring

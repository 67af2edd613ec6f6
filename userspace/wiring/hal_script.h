// The HAL commands of a configuration, read without running them.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/error.h"
#include "io/ini.h"

namespace trammel::wiring {

struct HalCommand {
  std::vector<std::string> words;  // with the INI file's values in place, and without arrows
  io::Location where;
};

struct HalScript {
  std::vector<HalCommand> files{};     // of every HALFILE that is not Tcl
  std::vector<HalCommand> commands{};  // HALCMD, which runs next
  std::vector<HalCommand> postgui{};   // POSTGUI_HALFILE, which runs once the threads have started
  std::vector<HalCommand> tcl{};       // the lines of Tcl files that read as plain commands; they may not run
  std::string hidden{};                // if `files` and `commands` are not all that happens: why, as a clause

  [[nodiscard]] std::vector<HalCommand> all() const;
};

/// Throws io::Error if a HALFILE is missing.
HalScript read_hal_script(const io::Ini& ini);
/// The same for only these entries of [HAL].
HalScript read_hal_script(const io::Ini& ini, std::span<const io::IniEntry> entries);
/// `source` commands are left as they are.
std::vector<HalCommand> parse_hal(std::string_view text, const std::string& name, const io::Ini& ini);

}  // namespace trammel::wiring

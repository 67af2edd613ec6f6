// A set-up in the making, and its parts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/ini.h"
#include "wiring/ini_text.h"
#include "wiring/own_folder.h"
#include "wiring/setup.h"

namespace trammel::wiring {

struct Draft {
  const SetupOptions& options;
  io::Ini on_disk;  // with the lines of any earlier set-up
  IniText text;     // without them, and with the parts added so far
  std::string folder;
  OwnFiles files{};
  std::vector<std::string> notes{};
};

/// Whether an INI value names this file or folder in the folder of any set-up.
bool names_own(std::string_view value, std::string_view name);
/// The first command that needs one of Trammel's components which none of them loads.
std::optional<HalCommand> first_use_of_trammel(const std::vector<HalCommand>& commands);
/// The entries of [HAL] that hold commands, in the order in which they run, but for setup's own.
std::vector<io::IniEntry> users_hal_entries(const io::Ini& ini);

// Each throws io::Error if its part cannot be added.
void add_components(Draft& draft);
void add_remaps(Draft& draft);
void add_panel(Draft& draft);
void add_filter(Draft& draft);

/// Whether a line between setup's comments is one that the last three write, unchanged.
bool is_fixed_line(std::string_view line);

}  // namespace trammel::wiring

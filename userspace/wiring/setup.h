// What `trammel setup` changes in a configuration. Nothing here writes; see apply_changes().
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "wiring/changes.h"
#include "wiring/installation.h"

namespace trammel::wiring {

struct SetupOptions {
  std::filesystem::path configs{};  // Trammel's own folder of that name
  std::string coordinates{};        // each joint's letter; by default from [KINS]
  std::set<std::string> without{};  // of lobecomp, gaugescan, remaps, panel and filter
  bool linearizes = false;          // `trammel linearize` knows the machine's kinematics
  bool has_axisrc = false;          // ~/.axisrc, which a USER_COMMAND_FILE would displace
};

struct SetupPlan {
  /// In an order that leaves a configuration which starts, wherever it is broken off.
  std::vector<FileChange> changes{};
  std::vector<std::string> notes{};  // what was left out or chosen, and why
};

/// These throw io::Error, with the reason, if it cannot be done.
SetupPlan plan_setup(const std::filesystem::path& ini, const SetupOptions& options);
SetupPlan plan_removal(const std::filesystem::path& ini);

/// For a configuration whose signals show only as it starts: the HAL commands that wire it, at the moment at
/// which it reaches setup's HAL file.
std::string splice_at_start_up(const Installation& machine);

}  // namespace trammel::wiring

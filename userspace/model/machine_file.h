#pragma once

// machine.toml; docs/volumetric.md describes it. Each function throws io::Error.

#include <filesystem>
#include <string>
#include <string_view>

#include "model/machine_model.h"

namespace trammel::model {

// `name` is for messages.
MachineModel parse_machine(std::string_view text, const std::string& name);
MachineModel read_machine(const std::filesystem::path& path);

// Numbers read back exactly.
std::string format_machine(const MachineModel& model);
// Atomic. Refuses a model that read_machine would refuse.
void write_machine(const std::filesystem::path& path, const MachineModel& model);

}  // namespace trammel::model

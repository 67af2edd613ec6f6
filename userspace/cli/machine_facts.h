#pragma once

// What commands read from a running LinuxCNC and from the stored tables. Failures throw
// io::Error.

#include <optional>

#include "cli/options.h"
#include "wiring/doctor.h"

namespace trammel::cli {

// The INI file that LinuxCNC runs, if it does.
std::optional<Path> running_ini();
wiring::Netlist running_netlist();
wiring::Installation running_installation(const io::Ini& ini);

// Those in force on a running machine, or else those that it will restore. `file` takes the place of
// volcomp's.
wiring::TableReader table_reader(const Path& file = {});

// --ini, for a command that writes a machine.toml.
void add_identity_option(Options& options, Path& ini);
// Records in the table the machine of `ini`; with none, the running machine, unless the table names one.
void record_identity(model::MachineModel& model, const Path& ini);

}  // namespace trammel::cli

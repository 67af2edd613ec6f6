#pragma once

#include "machine/table_store.h"

namespace trammel::machine {

// machine.toml, for volcomp: load_table(volcomp_tables(), model::format_machine(model), name).
const TableKind& volcomp_tables();

}  // namespace trammel::machine

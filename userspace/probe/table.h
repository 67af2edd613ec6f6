#pragma once

#include "machine/table_store.h"

namespace trammel::probe {

// probe.toml, for lobecomp: load_table(lobecomp_tables(), format_model(model), name).
const machine::TableKind& lobecomp_tables();

}  // namespace trammel::probe

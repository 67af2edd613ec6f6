#pragma once

// Any of the 21 geometric errors, from a CSV under their ISO 230-1 names; docs/importing.md describes it.

#include <string>
#include <string_view>

#include "interchange/runs.h"
#include "model/machine_model.h"

namespace trammel::interchange {

// `text` is decoded.
bool is_terms_csv(std::string_view text);

// A model that has only those terms. Throws io::Error; `name` is for messages.
model::MachineModel parse_terms_csv(std::string_view text, const std::string& name,
                                    const ReadOptions& options = {});

}  // namespace trammel::interchange

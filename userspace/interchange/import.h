#pragma once

// Errors that were measured by other means, from a file of any kind that Trammel knows.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "interchange/comp_file.h"
#include "interchange/runs.h"
#include "model/machine_model.h"

namespace trammel::interchange {

struct ImportOptions {
  ReadOptions reading{};
  std::optional<std::size_t> axis{};  // for a file that holds one positioning error and does not name it
  std::optional<CompType> comp_type{};
  double shift = 0;  // added to the file's positions, to make them machine coordinates
};

struct Imported {
  model::MachineModel terms;
  std::vector<std::string> warnings;
};

inline constexpr std::size_t max_imported_samples = 500;  // a curve; a longer one is thinned

// Adds the file's terms. Throws io::Error, also for a term that `into` already has.
void import_file(std::string_view bytes, const std::string& name, const ImportOptions& options,
                 Imported& into);

// Those that are not unseen.
std::vector<rt::Term> terms_in(const model::MachineModel& model);

}  // namespace trammel::interchange

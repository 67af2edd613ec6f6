// Finds what would make compensation wrong or unsafe.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "wiring/checks.h"

namespace trammel::wiring {

struct Tables {
  std::optional<Table> machine{};
  std::optional<double> probe_shift{};  // the largest correction of the probe's map, in mm
};

/// Gives the tables that a machine uses. An io::Error from it becomes a fault.
using TableReader = std::function<Tables(const Installation& machine)>;

struct Diagnosis {
  Findings findings{};
  std::vector<std::string> unchecked{};  // what could not be seen, and why

  [[nodiscard]] std::size_t faults() const;
};

/// From the files, and also from the machine if it is running. Throws io::Error if the files cannot be read.
Diagnosis diagnose(const io::Ini& ini, const TableReader& tables,
                   const std::optional<Installation>& running = {});

}  // namespace trammel::wiring

#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

#include "cycles/plan.h"

// A plan as G-code. Every move is a G38, so an unexpected contact stops the machine. The cycle
// changes no offset, unit or distance mode, does nothing in a preview, and stops the calling
// program with a message when it fails.
namespace trammel::cycles {

struct WriteOptions {
  std::filesystem::path log;          // LinuxCNC writes it; a relative path starts at the INI's folder
  std::size_t first_station = 0;      // above 0, the cycle skips stations and appends to the log
  std::string volcomp = "volcomp.0";  // the instance whose offset is logged, if it is loaded
  std::optional<Vec3> retreat{};      // where to go first, if need be off a surface
};

// A whole program. It ends with `%`, because M2 would reset the work coordinate system.
[[nodiscard]] std::string write_program(const Plan& plan, const WriteOptions& options);

// The text of `<name>.ngc`, for `o<name> call` from MDI, a program or a remap. It takes five call
// levels. Every o-word lies at the same place in the file whatever the plan, so the file may be
// rewritten between two calls even though the interpreter remembers those places.
[[nodiscard]] std::string write_subroutine(const Plan& plan, const WriteOptions& options,
                                           const std::string& name);

}  // namespace trammel::cycles

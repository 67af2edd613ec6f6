#pragma once

#include <string>

namespace trammel::cycles {

// The G-code subroutines that carry out any plan: `name` itself and its helpers. They end with the
// line that opens `name_plan`, which the caller goes on to fill in.
[[nodiscard]] std::string routines(const std::string& name, const std::string& volcomp);

}  // namespace trammel::cycles

#pragma once

#include <string>
#include <vector>

#include "machine/controller.h"

// After a cycle, LinuxCNC goes back to how the operator had it.
namespace trammel::cycles {

// The MDI lines that turn `now` into `before`, in the modes that a cycle may set. None of them moves: a
// probing motion mode is cancelled, and no other is set.
[[nodiscard]] std::vector<std::string> lines_to_restore(const machine::ModalState& before,
                                                        const machine::ModalState& now);

// Reloads the operator's program and restores the modes. Returns what is left for the operator to do, as a
// sentence: LinuxCNC takes no G-code while it is off or not homed.
[[nodiscard]] std::string put_back(machine::Controller& controller, const machine::Status& before);

}  // namespace trammel::cycles

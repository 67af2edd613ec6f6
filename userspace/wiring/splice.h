// The HAL commands that put Trammel's components between motion and whatever it is wired to.
#pragma once

#include <string>
#include <vector>

#include "wiring/installation.h"

namespace trammel::wiring {

/// `machine` has the components loaded but not wired, and `later` runs after the result. The result first
/// restates each link that it relies on, so HAL refuses it if the signals have changed since.
/// Throws io::Error, with the reason, unless the wiring is right once `later` has run.
std::string splice(const Installation& machine, const std::vector<HalCommand>& later);

/// The first of `commands` that links, unlinks or sets the pin; null if none does.
const HalCommand* first_change(const std::vector<HalCommand>& commands, const std::string& pin);

// By their names: the inputs of a drive or a PID loop.
bool takes_position(const std::string& pin);
bool takes_velocity(const std::string& pin);
bool takes_feedback(const std::string& pin);

}  // namespace trammel::wiring

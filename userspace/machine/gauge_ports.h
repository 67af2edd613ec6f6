#pragma once

#include <functional>
#include <string>
#include <vector>

#include "machine/gauge_dialogue.h"

namespace trammel::machine {

struct GaugeListener {
  // Called every few milliseconds with the state of each port. Returns whether to go on.
  std::function<bool(const std::vector<GaugeState>&)> update;
  // Told when a port opens, fails to open, or goes away.
  std::function<void(const std::string&)> note;
};

// Reads the gauges until the listener has had enough, or SIGINT, SIGTERM or SIGHUP arrives. A port that is
// missing or unplugged is tried again and again. The last update shows every port as disconnected.
void read_gauges(const std::vector<GaugePort>& ports, double timeout, const GaugeListener& listener);

}  // namespace trammel::machine

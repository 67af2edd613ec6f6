#include "linearize/configuration.h"

#include <algorithm>

#include "io/text.h"
#include "wiring/netlist.h"

namespace trammel::linearize {
namespace {

void read_pins(const io::Ini& ini, const PinReader& running, Configuration& found) {
  wiring::Netlist netlist;
  if (!running) {
    const wiring::HalScript script = wiring::read_hal_script(ini);
    for (const auto* commands : {&script.files, &script.commands, &script.postgui}) {
      netlist.apply(*commands);
    }
  }
  for (std::size_t index = 0; index < dimensions.size(); ++index) {
    const std::string pin = fmt::format("{}.{}", found.mechanism->module, dimensions[index].pin);
    if (const auto value = running ? running(pin) : netlist.value_of(pin)) {
      found.values[index] = *value * ini.mm_per_unit();
    } else {
      found.computed[index] = !netlist.signal_of(pin).empty();
    }
  }
}

}  // namespace

Configuration read_configuration(const io::Ini& ini, const PinReader& running) {
  Configuration found;
  const std::string kinematics = ini.text("KINS", "KINEMATICS").value_or("");
  const auto words = io::split_words(kinematics);
  found.mechanism = words.empty() ? nullptr : find_mechanism(words[0]);
  if (found.mechanism != nullptr) {
    found.runs_module = true;
    found.starts_in_tcp =
        found.mechanism != &xyzab_tdr && kinematics.find("identityfirst") == std::string::npos;
    found.has_switch = std::ranges::any_of(ini.all("RS274NGC", "REMAP"), [](const std::string& remap) {
      return io::upper(remap).starts_with("M429");
    });
    read_pins(ini, running, found);
  }

  constexpr std::string_view section = "LINEARIZE";
  if (const io::IniEntry* entry = ini.find(section, "KINEMATICS")) {
    found.mechanism = find_mechanism(entry->value);
    if (found.mechanism == nullptr) {
      io::fail_at({entry->file, entry->line}, "{} is not one of {}", io::excerpt(entry->value),
                  mechanism_names());
    }
  }
  for (std::size_t index = 0; index < dimensions.size(); ++index) {
    if (const auto value = ini.number(section, io::upper(io::replaced(dimensions[index].pin, "-", "_")))) {
      found.values[index] = *value * ini.mm_per_unit();
    }
  }
  found.reversed = ini.text(section, "REVERSE").value_or("");
  if (const auto tolerance = ini.number(section, "TOLERANCE")) {
    found.tolerance = *tolerance * ini.mm_per_unit();
  }
  return found;
}

}  // namespace trammel::linearize

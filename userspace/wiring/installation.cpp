#include "wiring/installation.h"

#include "io/text.h"

namespace trammel::wiring {

std::optional<Component> find_component(const Netlist& netlist, const std::string& module) {
  const HalCommand* loading = netlist.loading_of(module);
  if (loading == nullptr) {
    return std::nullopt;
  }
  const auto first = [&](const char* argument, const std::string& otherwise) {
    const std::string all = argument_of(loading->words, argument).value_or(otherwise);
    return all.substr(0, all.find(','));
  };
  return Component{first("names", module + ".0"), io::upper(first("coordinates", "XYZ")),
                   first("units", "mm"), first("store", "trammel-tables"), loading->where};
}

std::optional<double> Installation::value(const std::string& pin) const {
  return running ? running(pin) : netlist.value_of(pin);
}

std::optional<double> Installation::setting(const Slide& slide, const std::string& key) const {
  const std::optional<double> pin = value(fmt::format("ini.{}.{}", slide.joint, io::lower(key)));
  return pin ? pin : ini.number(slide.section(), key);
}

io::Location Installation::where(const Slide& slide, const std::string& key) const {
  const io::IniEntry* entry = ini.find(slide.section(), key);
  return entry != nullptr ? io::Location{entry->file, entry->line} : io::Location{ini.name()};
}

}  // namespace trammel::wiring

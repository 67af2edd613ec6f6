#include "cli/machine_facts.h"

#include <cstring>
#include <memory>

#include "io/process.h"
#include "io/text.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/volcomp_table.h"
#include "model/machine_file.h"
#include "probe/table.h"
#include "realtime/probe_table.h"
#include "wiring/identity.h"

namespace trammel::cli {
namespace {

Path store_of(const wiring::Installation& machine, const wiring::Component& component) {
  return machine.ini.folder() / component.store / component.name;
}

std::optional<wiring::Table> volcomp_table_of(const wiring::Installation& machine) {
  const auto volcomp = wiring::find_component(machine.netlist, "volcomp");
  if (!volcomp) {
    return std::nullopt;
  }
  const Path store = store_of(machine, *volcomp);
  const std::optional<std::string> text =
      machine.running ? machine::table_in_force(machine::volcomp_tables(), volcomp->name)
                      : machine::stored_table(store);
  if (!text) {
    return std::nullopt;
  }
  return wiring::Table{store.string(), model::parse_machine(*text, store.string())};
}

std::optional<double> probe_shift_of(const wiring::Installation& machine) {
  const auto lobecomp = wiring::find_component(machine.netlist, "lobecomp");
  if (!lobecomp) {
    return std::nullopt;
  }
  const Path store = store_of(machine, *lobecomp);
  const machine::TableKind& kind = probe::lobecomp_tables();
  const std::optional<std::string> text =
      machine.running ? machine::table_in_force(kind, lobecomp->name) : machine::stored_table(store);
  if (!text) {
    return std::nullopt;
  }
  const auto table = std::make_unique<rt::ProbeTable>();
  std::memcpy(static_cast<void*>(table.get()), kind.compile(*text, store.string(), 0).data(), sizeof(*table));
  return machine.value(lobecomp->pin("whole-pretravel")).value_or(0) != 0 ? table->largest_whole
                                                                          : table->largest_variation;
}

}  // namespace

std::optional<Path> running_ini() {
  if (!machine::hal_is_running() || !machine::Controller::available()) {
    return std::nullopt;
  }
  // LinuxCNC runs a copy of a file that has #INCLUDE lines.
  Path ini = machine::Controller().status().ini;
  return ini.extension() == ".expanded" ? ini.replace_extension() : ini;
}

wiring::Netlist running_netlist() {
  machine::require_hal();
  const io::ProcessResult saved =
      io::run_process({"halcmd", "save", "all"}, {.timeout = std::chrono::seconds{60}});
  if (saved.status != 0) {
    io::fail("halcmd cannot list the running HAL: {}", io::trim(saved.err));
  }
  std::vector<wiring::HalCommand> commands = wiring::parse_hal(saved.out, "", io::Ini());
  for (wiring::HalCommand& command : commands) {
    command.where = {};
  }
  wiring::Netlist netlist;
  netlist.apply(commands);
  return netlist;
}

wiring::Installation running_installation(const io::Ini& ini) {
  wiring::Netlist netlist = running_netlist();
  return {ini, std::move(netlist), [hal = std::make_shared<machine::HalClient>()](const std::string& pin) {
            return hal->has(pin) ? std::optional(hal->get(pin)) : std::nullopt;
          }};
}

wiring::TableReader table_reader(const Path& file) {
  const auto given =
      file.empty() ? std::nullopt : std::optional(wiring::Table{file.string(), model::read_machine(file)});
  return [given](const wiring::Installation& machine) {
    return wiring::Tables{given ? given : volcomp_table_of(machine), probe_shift_of(machine)};
  };
}

void add_identity_option(Options& options, Path& ini) {
  options.add("--ini", ini, "The machine that was measured, for `trammel doctor`; by default the running one")
      .input();
}

void record_identity(model::MachineModel& model, const Path& ini) {
  const std::optional<Path> file =
      !ini.empty() ? ini : (model.machine.name.empty() ? running_ini() : std::nullopt);
  if (file) {
    const wiring::Installation machine{io::Ini::read(*file)};
    model.machine =
        wiring::identity_of(machine, wiring::slides_of(wiring::joint_letters(machine.ini).value_or("")));
  }
}

}  // namespace trammel::cli

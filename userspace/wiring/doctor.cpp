#include "wiring/doctor.h"

#include <algorithm>

#include "io/text.h"

namespace trammel::wiring {
namespace {

void check_start_up(const std::vector<HalCommand>& commands, const Component& volcomp, Findings& findings) {
  if (std::ranges::none_of(commands, [](const HalCommand& command) {
        return command.words[0] == "loadusr" && std::ranges::count(command.words, "--restore") > 0;
      })) {
    Reporter(findings, "wiring")
        .warn(volcomp.where,
              "nothing puts the table back at start-up. Add `loadusr -w trammel load --restore`");
  }
}

void examine(const Installation& machine, bool sees_wiring, const TableReader& read_tables,
             Findings& findings) {
  check_loading(machine, findings);
  const auto volcomp = find_component(machine.netlist, "volcomp");
  if (volcomp && sees_wiring) {
    check_clashes(machine.netlist, findings);
    check_signals(machine, findings);
    check_order(machine.netlist, findings);
  }
  Tables tables;
  try {
    tables = read_tables(machine);
  } catch (const io::Error& error) {
    Reporter(findings, "table").fault({}, "{}", error.what());
  }
  const std::vector<Slide> slides =
      slides_of(volcomp ? volcomp->letters : joint_letters(machine.ini).value_or(""));
  check_headroom(machine, slides, findings);
  check_ferror(machine, slides, tables.probe_shift, findings);
  check_counted_twice(machine, slides, tables.machine, findings);
  if (tables.machine) {
    check_table(machine, slides, *tables.machine, findings);
  }
}

}  // namespace

std::string Finding::text() const {
  return io::printable(
      fmt::format("{} ({}): {}.", is_fault ? "fault" : "warning", check, io::located(where, message)));
}

std::size_t Diagnosis::faults() const {
  return static_cast<std::size_t>(std::ranges::count(findings, true, &Finding::is_fault));
}

Diagnosis diagnose(const io::Ini& ini, const TableReader& tables,
                   const std::optional<Installation>& running) {
  const HalScript script = read_hal_script(ini);
  const std::vector<HalCommand> commands = script.all();
  Installation files{ini};
  files.netlist.apply(commands);

  Findings found;
  examine(files, script.hidden.empty(), tables, found);
  if (const auto volcomp = find_component(files.netlist, "volcomp")) {
    check_start_up(commands, *volcomp, found);
  }
  check_remaps(ini, found);
  if (running) {
    const std::size_t from_files = found.size();
    examine(*running, true, tables, found);
    for (Finding& finding : std::span(found).subspan(from_files)) {
      finding.where = {"the running machine"};
    }
  }

  Diagnosis diagnosis;
  for (Finding& finding : found) {
    finding.message = io::printable(finding.message);
    if (std::ranges::count(diagnosis.findings, finding.message, &Finding::message) == 0) {
      diagnosis.findings.push_back(finding);
    }
  }
  if (!script.hidden.empty() && !running) {
    diagnosis.unchecked.push_back(fmt::format(
        "signals and the order of functions, as {}. Ask again while LinuxCNC runs", script.hidden));
  }
  return diagnosis;
}

}  // namespace trammel::wiring

// Chooses the components and their place among the HAL files, and writes wiring.hal.

#include <algorithm>
#include <cmath>

#include "io/number.h"
#include "io/text.h"
#include "io/units.h"
#include "wiring/headroom.h"
#include "wiring/setup_draft.h"
#include "wiring/splice.h"

namespace trammel::wiring {
namespace {

constexpr const char* probe_input = "motion.probe-input";

constexpr const char* settings_text =
    R"(# Your settings for Trammel's components, in machine units. `trammel setup` never rewrites this file.
# It runs once they are wired. See volcomp(9), lobecomp(9) and gaugescan(9).

# setp volcomp.0.max-offset 2
# setp lobecomp.0.probe-tool 99

# Temperature sensors, and the watch that keeps work offsets right through a thermal refresh:
# net spindle-temperature => volcomp.0.temperature-0
# loadusr -Wn thermal-watch trammel thermal watch

# A lathe's gauge, and the reading at which it stops a move:
# net gauge-value => gaugescan.0.in
# setp gaugescan.0.limit 0.8
)";

// Where setup's entry stands in [HAL]: after `count` of the user's entries with that key.
struct Slot {
  std::string key;
  std::size_t count = 0;
};

std::optional<Slot> present_slot(const io::Ini& ini) {
  for (const char* key : {"HALFILE", "HALCMD"}) {
    const std::vector<std::string> values = ini.all("HAL", key);
    const auto own =
        std::ranges::find_if(values, [](const std::string& value) { return names_own(value, "wiring.hal"); });
    if (own != values.end()) {
      return Slot{key, static_cast<std::size_t>(own - values.begin())};
    }
  }
  return std::nullopt;
}

Slot last_slot(const io::Ini& ini, const std::string& key) {
  return {key, static_cast<std::size_t>(std::ranges::count(users_hal_entries(ini), key, &io::IniEntry::key))};
}

// The user's commands before and after a slot.
std::pair<HalScript, HalScript> split_at(const io::Ini& ini, const Slot& slot) {
  const std::vector<io::IniEntry> entries = users_hal_entries(ini);
  const std::size_t cut = slot.count + (slot.key == "HALCMD" ? last_slot(ini, "HALFILE").count : 0);
  return {read_hal_script(ini, std::span(entries).first(cut)),
          read_hal_script(ini, std::span(entries).subspan(cut))};
}

bool must_come_first(const HalCommand& command) {
  const std::vector<std::string>& words = command.words;
  if (words[0] == "addf" && words.size() > 2) {
    return words.size() > 3 || words[1].starts_with("motion-");
  }
  return std::ranges::any_of(pins_changed_by(command), [](const std::string& pin) {
    return pin == probe_input || takes_position(pin) || takes_velocity(pin) ||
           (pin.starts_with("joint.") && pin.find(".motor-pos-") != std::string::npos);
  });
}

// A HALFILE is the plainest, but it must follow all that it splices into. TWOPASS would run its loadusr lines
// before anything is loaded. The slot of an earlier set-up is kept if it can be, since files of the user's
// own that set Trammel's pins come after it.
Slot choose_slot(const io::Ini& ini) {
  for (const auto& slot : {present_slot(ini), std::optional(last_slot(ini, "HALFILE"))}) {
    if (!slot || (slot->key == "HALFILE" && ini.find("HAL", "TWOPASS") != nullptr)) {
      continue;
    }
    const HalScript later = split_at(ini, *slot).second;
    if ((later.hidden.empty() || first_use_of_trammel(later.all())) &&
        std::ranges::none_of(later.files, must_come_first) &&
        std::ranges::none_of(later.commands, must_come_first)) {
      return *slot;
    }
  }
  return last_slot(ini, "HALCMD");
}

std::string choose_letters(const Draft& draft) {
  const io::Ini& ini = draft.on_disk;
  const std::optional<std::string> known = joint_letters(ini);
  const std::string& given = draft.options.coordinates;
  if (!known && given.empty()) {
    const io::IniEntry* entry = ini.find("KINS", "KINEMATICS");
    io::fail_at(
        {entry->file, entry->line},
        "volcomp needs joints that are X, Y and Z slides, and those of {} are not known to be. If they "
        "are, give each joint's letter, as in --coordinates XYZ",
        io::excerpt(kinematics_module(ini)));
  }
  std::string letters = given.empty() ? known.value_or("") : io::upper(given);
  if (letters.find_first_not_of("XYZABCUVW-") != std::string::npos || slides_of(letters).empty() ||
      static_cast<double>(letters.size()) > ini.number("KINS", "JOINTS")) {
    io::fail_at(
        {ini.name()},
        "the joints' letters are {}. They must be one of XYZABCUVW or - for each joint, with an X, Y or Z",
        io::excerpt(letters));
  }
  return letters;
}

// A file that a HALCMD sources cannot refer to the INI file.
std::string units_argument(const io::Ini& ini, const Slot& slot) {
  const double mm = ini.mm_per_unit();
  if (mm != io::mm_per_inch && std::abs(mm - 1) > 1e-3) {
    io::fail_at({ini.name()}, "[TRAJ]LINEAR_UNITS is neither mm nor inch, and volcomp knows no others");
  }
  const bool has_comment =
      ini.text("TRAJ", "LINEAR_UNITS").value_or("").find_first_of(" \t#;") != std::string::npos;
  if (has_comment || slot.key == "HALCMD") {
    return mm == io::mm_per_inch ? "inch" : "mm";
  }
  return "[TRAJ]LINEAR_UNITS";
}

// lobecomp on a mill and gaugescan on a lathe; empty if that is not wanted or cannot be wired.
std::string choose_probing(Draft& draft, const std::string& letters, const Netlist& before,
                           const std::vector<HalCommand>& later) {
  std::string module = letters.find('Y') == std::string::npos ? "gaugescan" : "lobecomp";
  if (draft.options.without.contains(module) || before.loading_of(module) != nullptr) {
    return {};
  }
  if (const HalCommand* late = first_change(later, probe_input)) {
    draft.notes.push_back(fmt::format(
        "Left out {}: {}. Move that line to a HALFILE, and run setup again.", module,
        io::located(late->where, fmt::format("{} is wired too late to pass through it", probe_input))));
    return {};
  }
  return module;
}

// Slows the offset to what the drives have to spare.
std::string fitted_limits(Draft& draft, const Installation& machine, const std::string& letters) {
  constexpr double share = 0.8;
  std::string text;
  for (const Rate rate : {Rate::Velocity, Rate::Acceleration}) {
    const double usual = offset_limit(machine, rate);
    double spare = usual;
    for (const Headroom& headroom : headrooms(machine, slides_of(letters))) {
      // An offset slower than this would not keep up with the machine; doctor reports such a drive.
      if (headroom.rate == rate && headroom.spare() >= usual / 10) {
        spare = std::min(spare, headroom.spare());
      }
    }
    if (spare < usual) {
      const std::string value = io::trimmed(share * spare, 6);
      text += fmt::format("setp volcomp.0.{} {}\n", offset_limit_pin(rate), value);
      draft.notes.push_back(fmt::format("volcomp's {} is lowered to {}, to fit the drives' headroom.",
                                        offset_limit_pin(rate), value));
    }
  }
  return text.empty() ? text : "\n# The drives have no more than this to spare.\n" + text;
}

std::string header(const SetupOptions& options) {
  std::string flags = options.coordinates.empty() ? "" : " --coordinates " + io::upper(options.coordinates);
  for (const std::string& part : options.without) {
    flags += " --without " + part;
  }
  return fmt::format(
      "# Written by `trammel setup{}`. Run that again after changing the machine's HAL files.\n"
      "# Your own settings go in settings.hal.\n\n",
      flags);
}

void require_splice_last(const std::vector<HalCommand>& later, const std::string& letters) {
  for (const Slide& slide : slides_of(letters)) {
    if (const HalCommand* late = first_change(later, slide.pin("motor-pos-fb"))) {
      io::fail_at(
          late->where,
          "this line wires {} once the machine is running, too late for Trammel to come between. Move "
          "it to a HALFILE, or take that pin out of it",
          slide.pin("motor-pos-fb"));
    }
  }
}

}  // namespace

std::vector<io::IniEntry> users_hal_entries(const io::Ini& ini) {
  std::vector<io::IniEntry> entries;
  for (const char* key : {"HALFILE", "HALCMD", "POSTGUI_HALFILE"}) {
    std::ranges::copy_if(ini.entries(), std::back_inserter(entries), [&](const io::IniEntry& entry) {
      return entry.section == "HAL" && entry.key == key && !names_own(entry.value, "wiring.hal");
    });
  }
  return entries;
}

std::optional<HalCommand> first_use_of_trammel(const std::vector<HalCommand>& commands) {
  Netlist netlist;
  netlist.apply(commands);
  for (const HalCommand& command : commands) {
    for (const std::string module : {"volcomp", "lobecomp", "gaugescan"}) {
      if (netlist.loading_of(module) == nullptr &&
          std::ranges::any_of(command.words,
                              [&](const std::string& word) { return word.starts_with(module + ".0."); })) {
        return command;
      }
    }
  }
  return std::nullopt;
}

void add_components(Draft& draft) {
  const io::Ini& ini = draft.on_disk;
  Netlist whole;
  whole.apply(read_hal_script(ini, users_hal_entries(ini)).all());
  if (const HalCommand* loading = whole.loading_of("volcomp")) {
    draft.notes.push_back(io::located(loading->where, "volcomp is wired by hand, so HAL is left as it is."));
    return;
  }
  const std::string letters = choose_letters(draft);
  const Slot slot = choose_slot(ini);
  const std::string units = units_argument(ini, slot);
  const auto [before, after] = split_at(ini, slot);
  const std::vector<HalCommand> later = after.all();
  if (const auto use = first_use_of_trammel(before.all())) {
    io::fail_at(use->where,
                "this line needs Trammel before it can be loaded. Move the line to {}/settings.hal",
                draft.folder);
  }
  require_splice_last(later, letters);

  Installation machine{ini};
  machine.netlist.apply(before.all());
  const std::string probing = choose_probing(draft, letters, whole, later);
  std::string text =
      header(draft.options) + fmt::format("loadrt volcomp coordinates={} units={}\n", letters, units);
  if (probing == "lobecomp") {
    text += fmt::format("loadrt lobecomp coordinates={} units={}\n", letters, units);
  } else if (probing == "gaugescan") {
    text += "loadrt gaugescan\n";
  }
  machine.netlist.apply(parse_hal(text, ini.name(), ini));
  const std::string limits = fitted_limits(draft, machine, letters);
  if (before.hidden.empty()) {
    text += splice(machine, later);
    text +=
        "\n# The addf lines count places in the thread. This stops the start-up if those have moved.\n"
        "loadusr -w trammel doctor --order\n";
    if (!probing.empty() && machine.netlist.signal_of(probe_input).empty()) {
      draft.notes.push_back(
          fmt::format("No probe is wired to {}. Once one is, run setup again.", probe_input));
    }
  } else {
    text +=
        "\n# Finds the signals and the places in the thread, and wires the components into them.\n"
        "loadusr -w trammel setup --splice\n";
    draft.notes.push_back(fmt::format(
        "The components are spliced in at each start-up, as {}. Run `trammel doctor` while LinuxCNC is up.",
        before.hidden));
  }
  if (!tool_keeps_direction(ini)) {
    draft.notes.emplace_back("The tool may tilt, so volcomp's tool offset pins are left unwired.");
  }
  text +=
      fmt::format("{}\nsource {}/settings.hal\nloadusr -w trammel load --restore\n", limits, draft.folder);

  draft.files["wiring.hal"] = {text, OwnFile::Kind::Generated};
  draft.files["settings.hal"] = {settings_text, OwnFile::Kind::WrittenOnce};
  draft.text.insert("HAL", slot.key, slot.count,
                    fmt::format("{}{}/wiring.hal", slot.key == "HALCMD" ? "source " : "", draft.folder));
}

std::string splice_at_start_up(const Installation& machine) {
  const std::optional<Slot> slot = present_slot(machine.ini);
  if (!slot) {
    io::fail_at({machine.ini.name()},
                "--splice is for the HAL file that `trammel setup` writes, and this has none");
  }
  return splice(machine, split_at(machine.ini, *slot).second.all());
}

}  // namespace trammel::wiring

#include "wiring/setup.h"

#include <algorithm>

#include "io/text.h"
#include "wiring/setup_draft.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

// A line that needs setup's folder goes wherever it stands and however it was edited. Any other line goes
// only if it is still as setup wrote it.
void take_out_setup(IniText& text) {
  const bool own_remaps =
      names_own(text.settings().text("RS274NGC", "SUBROUTINE_PATH").value_or(""), "remaps");
  for (const char* key : {"SUBROUTINE_PATH", "USER_M_PATH"}) {
    text.shorten_path("RS274NGC", key, fmt::format("{}/remaps", own_folder_ending));
  }
  text.remove_lines([&](std::string_view line, bool added) {
    const bool comment = line.starts_with('#') || line.starts_with(';');
    const bool remap = (line.starts_with("REMAP") && line.find("ngc=trammel_m") != std::string_view::npos) ||
                       (line.starts_with("ON_ABORT_COMMAND") && line.ends_with("o<trammel_abort> call"));
    return (added && is_fixed_line(line)) || (remap && (added || own_remaps)) ||
           (!comment && (names_own(line, "wiring.hal") || names_own(line, "panel/")));
  });
}

// A part other than the components is left out if it cannot be added.
void add_part(Draft& draft, const std::string& name, void (*add)(Draft&)) {
  if (draft.options.without.contains(name)) {
    return;
  }
  const IniText text = draft.text;
  const OwnFiles files = draft.files;
  const std::size_t notes = draft.notes.size();
  try {
    add(draft);
  } catch (const io::Error& error) {
    draft.text = text;
    draft.files = files;
    draft.notes.resize(notes);
    draft.notes.push_back(fmt::format("Left out the {}: {}.", name, error.what()));
  }
}

bool same_settings(const io::Ini& a, const io::Ini& b) {
  const auto sorted = [](const io::Ini& ini) {
    std::map<std::pair<std::string, std::string>, std::vector<std::string>> values;
    for (const io::IniEntry& entry : ini.entries()) {
      values[{entry.section, entry.key}].push_back(entry.value);
    }
    // Only the HAL files have an order that matters.
    for (auto& [name, list] : values) {
      if (name.first != "HAL") {
        std::ranges::sort(list);
      }
    }
    return values;
  };
  return sorted(a) == sorted(b);
}

void require_reversible(const IniText& before, const Draft& draft) {
  IniText undone = draft.text;
  take_out_setup(undone);
  if (!std::ranges::equal(undone.changes(), before.changes(), {}, &FileChange::after, &FileChange::after) ||
      !same_settings(undone.settings(), before.settings())) {
    io::fail_at({draft.on_disk.name()}, "lines added to this file could not be taken out again exactly");
  }
}

SetupPlan in_safe_order(FolderUpdate folder, const std::vector<FileChange>& ini,
                        std::vector<std::string> notes) {
  SetupPlan plan{std::move(folder.writes), std::move(notes)};
  plan.changes.insert(plan.changes.end(), ini.begin(), ini.end());
  plan.changes.insert(plan.changes.end(), folder.removals.begin(), folder.removals.end());
  plan.notes.insert(plan.notes.end(), folder.notes.begin(), folder.notes.end());
  return plan;
}

}  // namespace

bool names_own(std::string_view value, std::string_view name) {
  return value.find(fmt::format("{}/{}", own_folder_ending, name)) != std::string_view::npos;
}

SetupPlan plan_setup(const fs::path& ini, const SetupOptions& options) {
  Draft draft{options, io::Ini::read(ini), IniText(ini), own_folder_name(ini)};
  std::ignore = draft.on_disk.mm_per_unit();  // refuses what is no machine's INI file
  const io::Ini present = draft.text.settings();
  take_out_setup(draft.text);
  const IniText plain = draft.text;
  add_components(draft);
  add_part(draft, "remaps", add_remaps);
  add_part(draft, "panel", add_panel);
  add_part(draft, "filter", add_filter);
  require_reversible(plain, draft);

  // Lines that the user has moved about stay where they are.
  const std::vector<FileChange> edits =
      same_settings(present, draft.text.settings()) ? std::vector<FileChange>{} : draft.text.changes();
  // A backup is of the file without Trammel, so it is renewed only when a wizard has written that afresh.
  const OwnFile::Kind backup = plain.changes().empty() ? OwnFile::Kind::Copied : OwnFile::Kind::WrittenOnce;
  for (const FileChange& edit : edits) {
    const std::string name =
        edit.path.lexically_normal().lexically_proximate(draft.on_disk.folder().lexically_normal());
    draft.files["backup/" + io::replaced(io::printable(name), "/", "_") + ".orig"] = {
        edit.before.value_or(""), backup};
  }
  const fs::path folder = draft.on_disk.folder() / draft.folder;
  const bool nothing_to_do = edits.empty() && draft.files.empty();
  return in_safe_order(nothing_to_do ? FolderUpdate{} : update_folder(folder, draft.files), edits,
                       draft.notes);
}

SetupPlan plan_removal(const fs::path& ini) {
  const io::Ini on_disk = io::Ini::read(ini);
  IniText text(ini);
  take_out_setup(text);
  const std::vector<FileChange> edits = text.changes();
  std::vector<std::string> notes;
  try {
    const auto use = first_use_of_trammel(read_hal_script(on_disk, users_hal_entries(on_disk)).all());
    if (use && !edits.empty()) {
      notes.push_back(
          io::located(use->where, "this line needs Trammel. Take it out, or LinuxCNC will not start."));
    }
  } catch (const io::Error& error) {
    notes.emplace_back(error.what());
  }
  const std::string folder = own_folder_name(ini);
  for (const char* before : {" ", ":"}) {
    if (const std::string other = sibling_with(on_disk, before + folder + "/"); !other.empty()) {
      notes.push_back(fmt::format("{} stays, as {} uses it.", folder, other));
      return {edits, notes};
    }
  }
  return in_safe_order(update_folder(on_disk.folder() / folder, {}), edits, notes);
}

}  // namespace trammel::wiring

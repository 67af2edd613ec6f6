// The remaps, the panel and the filter.

#include <algorithm>
#include <array>

#include "io/file.h"
#include "io/text.h"
#include "wiring/remaps.h"
#include "wiring/setup_draft.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

constexpr int usual_step_code = 178;
constexpr std::array<std::string_view, 3> filter_extensions{"apt", "cls", "tcp"};
constexpr std::string_view filter_command = " = trammel linearize --running";
constexpr std::string_view filter_title = " Five-axis tool paths";
constexpr std::array<std::string_view, 3> remap_options{
    "# Options for the remaps; see trammel-remap(1).",
    "# THERMAL_REFRESH =", "# PROBE_CHECK = --tolerance 0.003"};

// 0.005 mm, in machine units.
std::string tolerance_line(bool inch) { return inch ? "TOLERANCE = 0.0002" : "TOLERANCE = 0.005"; }

void copy_folder(Draft& draft, const std::string& name) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(draft.options.configs / name, error)) {
    if (entry.is_regular_file() && entry.path().extension() != ".inc") {
      std::string bytes = io::read_bytes(entry.path(), io::max_text_bytes);
      const OwnFile::Kind kind = bytes.starts_with("#!") ? OwnFile::Kind::Program : OwnFile::Kind::Copied;
      draft.files[name + "/" + entry.path().filename().string()] = {std::move(bytes), kind};
    }
  }
  if (error) {
    io::fail_at({(draft.options.configs / name).string()}, "cannot read: {}", error.message());
  }
}

// The numbers of an earlier set-up stay, since part programs use them.
std::vector<std::string> remap_lines(Draft& draft, std::set<int>& taken) {
  const std::string usual = "[RS274NGC]\n" + io::read_text(draft.options.configs / "remaps/remaps.inc");
  const io::Ini ours = io::Ini::parse(usual, "remaps.inc");
  const std::vector<Remap> wanted = remaps_of(ours);
  const std::vector<Remap> earlier = remaps_of(draft.on_disk);
  std::vector<int> codes;
  for (const Remap& remap : wanted) {
    const auto same = std::ranges::find(earlier, remap.subroutine, &Remap::subroutine);
    const int code = same != earlier.end() && same->m_code > 0 ? same->m_code : remap.m_code;
    codes.push_back(taken.insert(code).second ? code : 0);
  }
  std::vector<std::string> lines = ours.all("RS274NGC", "REMAP");
  for (std::size_t index = 0; index < lines.size(); ++index) {
    for (int code = wanted.back().m_code + 1; codes[index] == 0; ++code) {
      codes[index] = taken.insert(code).second ? code : 0;
    }
    if (codes[index] != wanted[index].m_code) {
      draft.notes.push_back(
          fmt::format("Trammel's M{} is M{} on this machine.", wanted[index].m_code, codes[index]));
    }
    lines[index] = fmt::format("REMAP = M{}{}", codes[index], lines[index].substr(lines[index].find(' ')));
  }
  return lines;
}

void choose_step_code(Draft& draft, const io::Ini& users, const std::set<int>& remapped) {
  // Without setup's own folder in the path.
  io::Ini ini = draft.on_disk;
  ini.set("RS274NGC", "USER_M_PATH", users.text("RS274NGC", "USER_M_PATH").value_or(""));
  int code = usual_step_code;
  while (remapped.contains(code) || find_user_m_code(ini, code)) {
    code = code == 199 ? 100 : code + 1;
    if (code == usual_step_code) {
      io::fail("they need one M-code from 100 to 199, and all are taken");
    }
  }
  if (code == usual_step_code) {
    return;
  }
  const std::string usual = fmt::format("M{}", usual_step_code);
  const std::string chosen = fmt::format("M{}", code);
  draft.files["remaps/" + chosen] = draft.files.extract("remaps/" + usual).mapped();
  for (const std::string& name : {"remaps/" + chosen, std::string("remaps/trammel_step.ngc")}) {
    draft.files[name].bytes = io::replaced(draft.files[name].bytes, usual, chosen);
  }
  draft.notes.push_back(fmt::format("{} is taken, so the remaps use {} for their steps.", usual, chosen));
}

}  // namespace

void add_remaps(Draft& draft) {
  const io::Ini users = draft.text.settings();
  std::set<int> taken;
  for (const Remap& remap : remaps_of(users)) {
    if (remap.subroutine.starts_with("trammel_m")) {
      return;  // installed by hand
    }
    taken.insert(remap.m_code);
  }
  copy_folder(draft, "remaps");
  const std::string folder = draft.folder + "/remaps";
  std::vector<std::string> lines;
  for (const auto& [key, most] :
       {std::pair{"SUBROUTINE_PATH", max_subroutine_folders}, {"USER_M_PATH", max_user_m_folders}}) {
    if (folders_of(users, key).size() >= most) {
      io::fail("[RS274NGC]{} has {} folders already, and LinuxCNC reads no more", key, most);
    }
    if (users.find("RS274NGC", key) != nullptr) {
      draft.text.extend_path("RS274NGC", key, folder);
    } else {
      lines.push_back(fmt::format("{} = {}", key, folder));
    }
  }
  std::ranges::copy(remap_lines(draft, taken), std::back_inserter(lines));
  choose_step_code(draft, users, taken);
  if (users.find("RS274NGC", "ON_ABORT_COMMAND") == nullptr) {
    lines.emplace_back("ON_ABORT_COMMAND = o<trammel_abort> call");
  } else {
    draft.notes.emplace_back(
        "ON_ABORT_COMMAND is in use. Have it call o<trammel_abort>, which puts the feed back if a probing "
        "cycle is cut short.");
  }
  draft.text.add("RS274NGC", lines);
  if (!users.has_section("TRAMMEL")) {
    draft.text.add("TRAMMEL", {remap_options.begin(), remap_options.end()});
  }
}

void add_panel(Draft& draft) {
  const io::Ini users = draft.text.settings();
  const std::optional<std::string> commands = users.text("DISPLAY", "USER_COMMAND_FILE");
  if (commands.value_or("").ends_with("panel/axis_panel.py") ||
      std::ranges::any_of(users.all("APPLICATIONS", "APP"),
                          [](const std::string& app) { return app.ends_with("panel/panel.py"); })) {
    return;  // installed by hand
  }
  const std::string line = users.text("DISPLAY", "DISPLAY").value_or("");
  const std::string display = line.substr(0, line.find_first_of(" \t"));
  if (display == "dummy" || display == "linuxcncrsh" || display == "halui") {
    io::fail("the display, {}, has no screen", display);
  }
  copy_folder(draft, "panel");
  std::string obstacle = commands ? "USER_COMMAND_FILE is in use" : "~/.axisrc is in use";
  if (display == "axis" && !commands && !draft.options.has_axisrc) {
    try {
      draft.text.add("DISPLAY", {fmt::format("USER_COMMAND_FILE = {}/panel/axis_panel.py", draft.folder)});
      return;
    } catch (const io::Error&) {
      obstacle = "[DISPLAY] is in a file that may not be edited";
    }
  }
  draft.text.insert("APPLICATIONS", "APP", users.all("APPLICATIONS", "APP").size(),
                    draft.folder + "/panel/panel.py");
  if (display == "axis") {
    draft.notes.push_back(fmt::format("The panel gets a window of its own, as {}.", obstacle));
  }
}

void add_filter(Draft& draft) {
  if (!draft.options.linearizes) {
    return;
  }
  const io::Ini users = draft.text.settings();
  std::vector<std::string> extensions;
  std::vector<std::string> lines;
  for (const std::string_view extension : filter_extensions) {
    if (const auto filter = users.text("FILTER", extension); !filter) {
      extensions.push_back(fmt::format(".{}", extension));
      lines.push_back(fmt::format("{}{}", extension, filter_command));
    } else if (!filter->starts_with("trammel ")) {
      draft.notes.push_back(fmt::format("Files that end in .{} keep the filter that they have.", extension));
    }
  }
  if (lines.empty()) {
    return;
  }
  lines.insert(lines.begin(),
               fmt::format("PROGRAM_EXTENSION = {}{}", io::join(extensions, ","), filter_title));
  draft.text.add("FILTER", lines);
  if (users.find("LINEARIZE", "TOLERANCE") == nullptr) {
    draft.text.add("LINEARIZE", {tolerance_line(users.mm_per_unit() > 2)});
  }
}

bool is_fixed_line(std::string_view line) {
  return line.ends_with(filter_command) ||
         (line.starts_with("PROGRAM_EXTENSION") && line.ends_with(filter_title)) ||
         line == tolerance_line(false) || line == tolerance_line(true) ||
         std::ranges::count(remap_options, line) > 0;
}

}  // namespace trammel::wiring

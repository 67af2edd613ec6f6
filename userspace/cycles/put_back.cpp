#include "cycles/put_back.h"

#include <initializer_list>

#include "io/error.h"
#include "io/number.h"
#include "io/paths.h"
#include "io/text.h"

namespace trammel::cycles {
namespace {

std::string g_word(int tenths) { return "G" + io::trimmed(tenths / 10.0, 1); }

std::string blending_line(const machine::ModalState& modal) {
  std::string line = "G64";
  for (const auto& [letter, value] : {std::pair{" P", modal.path_tolerance}, {" Q", modal.cam_tolerance}}) {
    line += value >= 0 ? letter + io::trimmed(value, 6) : "";
  }
  return line;
}

// AXIS goes on showing the operator's program whatever is loaded, so Run would start the cycle in its place.
void reload(machine::Controller& controller, const std::filesystem::path& program) {
  std::error_code ignored;
  controller.open(std::filesystem::is_regular_file(program, ignored)
                      ? program
                      : io::data_dir() / "configs/no-program.ngc");
}

}  // namespace

std::vector<std::string> lines_to_restore(const machine::ModalState& before, const machine::ModalState& now) {
  const auto lost = [&](std::initializer_list<int> codes) {
    std::vector<std::string> words;
    for (const int code : codes) {
      if (before.has_g(code) && !now.has_g(code)) {
        words.push_back(g_word(code));
      }
    }
    return words;
  };
  std::vector<std::string> modes = lost({70,  80,  170, 171, 180, 181, 190, 191, 200, 210, 540, 550,
                                         560, 570, 580, 590, 591, 592, 593, 610, 611, 900, 910});
  if (now.has_g(383) || now.has_g(385)) {
    modes.emplace_back("G80");
  }
  std::vector<std::string> lines;
  if (!modes.empty()) {
    lines.push_back(io::join(modes, " "));
  }
  // These follow the units, as a line's numbers are read before its G20 or G21.
  if (!lost({640}).empty()) {
    lines.push_back(blending_line(before));
  }
  const std::string feed = "F" + io::trimmed(before.feed, 6);
  if (before.has_g(930)) {  // each move then has an F of its own
    if (!now.has_g(930)) {
      lines.emplace_back("G93");
    }
  } else if (!lost({200, 210, 940, 950}).empty() || feed != "F" + io::trimmed(now.feed, 6)) {
    lines.push_back((before.has_g(950) ? "G95 " : "G94 ") + feed);
  }
  return lines;
}

std::string put_back(machine::Controller& controller, const machine::Status& before) {
  std::vector<std::string> lines;
  try {
    const machine::Status now = controller.status();
    lines = lines_to_restore(before.modal, now.modal);
    reload(controller, before.ini.parent_path() / before.program);
    if (now.power == machine::Power::on && now.homed()) {
      for (; !lines.empty(); lines.erase(lines.begin())) {
        controller.mdi(lines.front(), machine::Controller::command_timeout);
      }
    }
  } catch (const io::Error& error) {
    if (lines.empty()) {
      return fmt::format("Open your program again before you run it: {}", error.what());
    }
  }
  return lines.empty() ? ""
                       : fmt::format("The cycle's modes are still in force. To get yours back, type `{}`",
                                     io::join(lines, "`, then `"));
}

}  // namespace trammel::cycles

#include "wiring/layout.h"

#include <algorithm>
#include <array>

#include "io/text.h"
#include "wiring/netlist.h"

namespace trammel::wiring {
namespace {

struct KnownKinematics {
  std::string_view module;
  std::string_view letters;  // unless it is given coordinates=
  bool tool_keeps_direction;
};

constexpr std::array<KnownKinematics, 6> known_kinematics{{{"trivkins", "XYZABCUVW", true},
                                                           {"xyzac-trt-kins", "XYZAC", true},
                                                           {"xyzbc-trt-kins", "XYZBC", true},
                                                           {"xyzab_tdr_kins", "XYZAB", true},
                                                           {"5axiskins", "XYZBCW", false},
                                                           {"maxkins", "XYZABCUVW", false}}};

std::vector<std::string> kinematics_words(const io::Ini& ini) {
  const auto commands = parse_hal(ini.text("KINS", "KINEMATICS").value_or(""), ini.name(), ini);
  return commands.empty() ? std::vector<std::string>{""} : commands.front().words;
}

const KnownKinematics* find_kinematics(const io::Ini& ini) {
  const auto* found = std::ranges::find(known_kinematics, kinematics_module(ini), &KnownKinematics::module);
  return found == known_kinematics.end() ? nullptr : found;
}

}  // namespace

std::string Slide::section() const { return fmt::format("JOINT_{}", joint); }

std::string Slide::pin(std::string_view name, std::string_view instance) const {
  return fmt::format("{}{}joint.{}.{}", instance, instance.empty() ? "" : ".", joint, name);
}

std::string kinematics_module(const io::Ini& ini) { return kinematics_words(ini).front(); }

bool tool_keeps_direction(const io::Ini& ini) {
  const KnownKinematics* known = find_kinematics(ini);
  return known != nullptr && known->tool_keeps_direction;
}

std::optional<std::string> joint_letters(const io::Ini& ini) {
  const double joints = ini.number("KINS", "JOINTS").value_or(0);
  if (kinematics_module(ini).empty() || joints < 1 || joints > 16) {
    io::fail_at({ini.name()},
                "[KINS] needs KINEMATICS, and JOINTS from 1 to 16. A file from before LinuxCNC 2.8 must be "
                "converted with update_ini first");
  }
  const KnownKinematics* known = find_kinematics(ini);
  if (known == nullptr) {
    return std::nullopt;
  }
  std::string letters =
      io::upper(argument_of(kinematics_words(ini), "coordinates").value_or(std::string(known->letters)));
  std::erase(letters, ' ');
  letters.resize(std::min(letters.size(), static_cast<std::size_t>(joints)));
  // A lathe may keep an idle joint 1, so that Z is joint 2.
  const std::string used = io::upper(ini.text("TRAJ", "COORDINATES").value_or(letters));
  std::ranges::replace_if(
      letters, [&](char letter) { return used.find(letter) == std::string::npos; }, '-');
  return letters;
}

std::vector<Slide> slides_of(std::string_view letters) {
  const std::string upper = io::upper(letters);
  std::vector<Slide> slides;
  for (std::size_t joint = 0; joint < upper.size(); ++joint) {
    if (const std::size_t axis = std::string_view("XYZ").find(upper[joint]); axis != std::string_view::npos) {
      slides.push_back({static_cast<int>(joint), axis});
    }
  }
  return slides;
}

}  // namespace trammel::wiring

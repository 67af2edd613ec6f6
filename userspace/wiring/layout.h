// Which joints of a machine are its X, Y and Z slides.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/ini.h"

namespace trammel::wiring {

struct Slide {
  int joint = 0;
  std::size_t axis = 0;  // 0 is X

  [[nodiscard]] char letter() const { return "XYZ"[axis]; }
  [[nodiscard]] std::string section() const;  // "JOINT_0"
  /// Motion's pin, or with an instance such as "volcomp.0" that component's.
  [[nodiscard]] std::string pin(std::string_view name, std::string_view instance = {}) const;
};

/// Each joint's axis letter, as `coordinates=` takes them. Nothing if the kinematics module is not one whose
/// linear joints are known to be slides at right angles. Throws io::Error if [KINS] is incomplete.
std::optional<std::string> joint_letters(const io::Ini& ini);
std::vector<Slide> slides_of(std::string_view letters);
/// "trivkins"; empty if the INI file names none.
std::string kinematics_module(const io::Ini& ini);
/// False on a tilting head, and where that cannot be ruled out.
bool tool_keeps_direction(const io::Ini& ini);

}  // namespace trammel::wiring

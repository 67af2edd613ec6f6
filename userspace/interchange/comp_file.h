#pragma once

// LinuxCNC's [JOINT_n]COMP_FILE: rows of nominal, forward and reverse, in the machine's units.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/units.h"
#include "model/machine_model.h"

namespace trammel::interchange {

// The values of COMP_FILE_TYPE.
enum class CompType {
  Actual = 0,  // where the joint arrives
  Trim = 1,    // what to add to the command: minus the error
};

inline constexpr std::size_t max_comp_rows = 256;

// Whether its first row that is not blank or a comment is three numbers.
bool is_comp_file(std::string_view text);

// The positioning error. Without a type, the file must plainly be of type 0. Throws io::Error.
model::Curve parse_comp_file(std::string_view text, const std::string& name, io::Units units,
                             std::optional<CompType> type, std::vector<std::string>& warnings);

// The positioning error along the axis on the line through `through`: with expansion and with what the
// angular errors add there, and without the thermal layer. Empty if the model spans no length of that axis.
model::Curve error_along(const model::MachineModel& model, std::size_t axis, const Vec3& through);

// The curve must have no more than max_comp_rows samples.
std::string format_comp_file(const model::Curve& error, CompType type, io::Units units);

}  // namespace trammel::interchange

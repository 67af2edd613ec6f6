#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "cycles/plan.h"
#include "io/error.h"
#include "realtime/vec3.h"

// What a cycle recorded, whoever ran it.
namespace trammel::cycles {

// One slow touch, as LinuxCNC latched it: with lobecomp's correction, if that is on.
struct Hit {
  Vec3 machine{};        // G53, as the DRO shows it: a true position while volcomp is on
  Vec3 uncompensated{};  // machine plus volcomp's offset: where the drives were
  Vec3 work{};           // #5061-#5063, in mm
  Vec3 lobing{};         // lobecomp's correction, which the three above include
  double feed = 0;       // at the trip, mm/min; 0 without lobecomp
};

// The repeats of one touch; none if it may miss and did.
using Hits = std::vector<Hit>;

struct Log {
  // [station][touch], for the stations that were finished. They finish in order.
  std::vector<std::vector<Hits>> stations;
  bool complete = false;
  std::string failure;       // why the cycle stopped itself; empty if it did not
  int false_trips = 0;       // that were retried
  double tool_length = 0.0;  // the Z tool offset in force
  int tool = 0;
  // False if the INI forbids G-code to read HAL. `uncompensated` and `tool_length` are then unknown.
  bool hal_readable = true;
};

// Throws io::Error if the text is damaged or was written by a different plan.
[[nodiscard]] Log parse_log(std::string_view text, const std::string& name, const Plan& plan);
[[nodiscard]] Log read_log(const std::filesystem::path& path, const Plan& plan);

// A cycle that was begun did not reach its end.
class Stopped : public io::Error {
 public:
  using io::Error::Error;
};

// Throws Stopped with the cause unless the cycle ran to its end.
void require_complete(const Log& log, const Plan& plan);

// The mean of the repeats, of which there must be at least one.
[[nodiscard]] Hit mean(const Hits& hits);

}  // namespace trammel::cycles

#pragma once

// What the `turn` commands share.

#include <optional>
#include <string>

#include "cli/command.h"
#include "turning/correct.h"
#include "turning/evaluate.h"

namespace trammel::cli {

// The finishing program, and which of its cuts are meant.
struct FinishingOptions {
  Path file;
  Path ini;
  std::string side;
  std::optional<int> tool;

  // `tool_flag` names the option for the cutting tool.
  void declare(Options& options, const char* file_help, const char* tool_flag);
  [[nodiscard]] gcode::Program read(const Context& context) const;
  [[nodiscard]] turning::PassChoice choice() const;
};

Summary scan_summary(const turning::Measured& measured);
Summary correction_summary(const turning::Scan& scan, const turning::Corrected& corrected);

}  // namespace trammel::cli

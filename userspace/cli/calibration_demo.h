#pragma once

#include <string>

#include "cli/command.h"
#include "identify/identify.h"
#include "machine/simulation.h"
#include "measure/measurement.h"

namespace trammel::cli {

// What the demos of volumetric calibration share: the simulated mill before the probing, and the table, the
// verdict and the report after it.
class CalibrationDemo : public Command {
 public:
  void declare(Options& options) override;
  int run(Context& context) override;

 protected:
  struct Evidence {
    std::vector<identify::Reading> readings;
    identify::Artifact artifact;
  };

  [[nodiscard]] virtual std::vector<machine::IniSetting> ini() const { return {}; }
  virtual Evidence probe(const Context& context, machine::Controller& controller) = 0;

  [[nodiscard]] const Path& folder() const { return folder_; }

 private:
  Path folder_ = "trammel-demo";
  int seed_ = 1;
};

}  // namespace trammel::cli

#pragma once

#include <optional>

#include "cli/command.h"
#include "measure/artifact.h"
#include "measure/poses.h"

namespace trammel::cli {

// An artifact file, and how the artifact lies.
class ArtifactOptions {
 public:
  void declare(Options& options);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] measure::Artifact read(const Context& context) const;
  [[nodiscard]] measure::Pose pose(const std::string& name) const;
  [[nodiscard]] bool placed() const { return origin_ || angle_ != 0 || tilt_x_ != 0 || tilt_y_ != 0; }

 private:
  Path path_;
  std::optional<double> sphere_;
  std::optional<Vec3> origin_;
  double angle_ = 0;  // degrees, as are the next two
  double tilt_x_ = 0;
  double tilt_y_ = 0;
};

}  // namespace trammel::cli

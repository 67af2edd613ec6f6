#include "cli/artifact_options.h"

namespace trammel::cli {

void ArtifactOptions::declare(Options& options) {
  options.add("ARTIFACT", path_, "CSV with feature,x,y,z and diameter, or corner and size")
      .required()
      .input();
  options.add("--sphere", sphere_, "Diameter of the spheres whose rows give none").length().positive();
  options.add("--origin", origin_, "G53 position with the stylus ball at the artifact's origin").length();
  options.add("--angle", angle_, "Degrees that the artifact is turned anticlockwise").between(-360, 360);
  options.add("--tilt-x", tilt_x_, "Degrees that it is then tilted about X: +Y side up").between(-60, 60);
  options.add("--tilt-y", tilt_y_, "Degrees that it is then tilted about Y: -X side up").between(-60, 60);
}

measure::Artifact ArtifactOptions::read(const Context& context) const {
  return measure::read_artifact(path_, context.units(), sphere_);
}

measure::Pose ArtifactOptions::pose(const std::string& name) const {
  return {name, angle_ * io::radians_per_degree, tilt_x_ * io::radians_per_degree,
          tilt_y_ * io::radians_per_degree, origin_};
}

}  // namespace trammel::cli

#include "cli/artifact_options.h"
#include "measure/virtual_artifact.h"

namespace trammel::cli {
namespace {

class Place : public Command {
  void declare(Options& options) override { artifact_.declare(options); }

  int run(Context& context) override {
    const measure::Pose pose = artifact_.pose("");
    if (!pose.origin) {
      throw UsageError("--origin is required");
    }
    const measure::Artifact artifact = artifact_.read(context);
    const metrology::Placement placement = measure::placement_of(pose);
    machine::plant::place(measure::bodies_of(artifact, placement));
    context.print(Summary()
                      .count("features", artifact.size())
                      .point("first_feature", metrology::place(placement, artifact.front().position)));
    return 0;
  }

  ArtifactOptions artifact_;
};

const Register<Place> place_command{"place", "Put an artifact on the table of a simulated machine"};

}  // namespace
}  // namespace trammel::cli

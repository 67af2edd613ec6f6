#include "cli/probe_options.h"
#include "machine/plant.h"

namespace trammel::cli {
namespace {

class ProbePlace : public Command {
  void declare(Options& options) override {
    gauge_.declare(options);
    options.add("--at", at_, "The gauge's centre").required().length();
  }

  int run(Context& context) override {
    namespace plant = machine::plant;
    constexpr double ring_wall = 15;  // mm
    const probe::Gauge gauge = gauge_.gauge();
    const double size = gauge.diameter;
    plant::place({gauge.kind == probe::Gauge::Kind::ring
                      ? plant::ring(at_, size, size + 2 * ring_wall, ring_wall)
                      : plant::sphere(at_, size, size / 3, 2 * size)});
    plant::set("ball-diameter", gauge.ball);
    plant::set("shaft-diameter", gauge.ball / 2);
    context.print(Summary().point("centre", at_));
    return 0;
  }

  GaugeOptions gauge_;
  Vec3 at_;
};

const Register<ProbePlace> probe_place_command{
    "probe place", "Put a sphere or a ring gauge on the table of a simulated machine"};

}  // namespace
}  // namespace trammel::cli

#include "cli/command.h"
#include "cli/thermal_session.h"
#include "thermal/virtual_fixture.h"

namespace trammel::cli {
namespace {

class ThermalPlace : public Command {
  void declare(Options& options) override { add_fixture_option(options, fixture_); }

  int run(Context& context) override {
    const thermal::Fixture fixture = thermal::read_fixture(ThermalFiles::of(fixture_).fixture);
    const double ball = machine::HalClient().get(machine::plant::pin("ball-diameter"));
    const std::vector<machine::plant::Body> bodies = thermal::bodies_of(fixture, ball / 2);
    machine::plant::place(bodies);
    context.print(Summary().count("bodies", bodies.size()));
    return 0;
  }

  Path fixture_;
};

const Register<ThermalPlace> thermal_place_command{"thermal place",
                                                   "Put a fixture on the table of a simulated machine"};

}  // namespace
}  // namespace trammel::cli

#include "interruptions.h"

#include <fmt/core.h>

#include <future>

#include "io/file.h"
#include "io/text.h"
#include "machine/volcomp_table.h"
#include "probe/table.h"
#include "support/files.h"
#include "support/never_steps.h"
#include "support/run.h"

namespace trammel::test {
namespace {

constexpr std::size_t channels_a_joint = 4;

machine::SimulationOptions with_recorder(machine::SimulationOptions options, const std::string& axes) {
  std::string types = "b";
  std::vector<std::string> wiring{"addf sampler.0 servo-thread", "net machine-is-enabled sampler.0.pin.0"};
  for (std::size_t joint = 0; joint < axes.size(); ++joint) {
    const std::size_t first = types.size();
    types += "fffb";
    wiring.push_back(
        fmt::format("net {0}-motion-cmd sampler.0.pin.{2}\nnet {0}-drive-cmd sampler.0.pin.{3}\n"
                    "net {0}-f-error joint.{1}.f-error sampler.0.pin.{4}\nnet {0}-tripped "
                    "joint.{1}.f-errored sampler.0.pin.{5}",
                    axes[joint], joint, first, first + 1, first + 2, first + 3));
  }
  options.hal.push_back("loadrt sampler depth=300000 cfg=" + types);
  options.hal.insert(options.hal.end(), wiring.begin(), wiring.end());
  options.files.push_back({"part.ngc", "M68 E0 Q1\nM2\n"});
  options.files.push_back(
      {"machine.toml", "format = 1\nterms.drift_x.value = 0.02\nterms.expansion_z.value = 2e-5\n"});
  return options;
}

// LinuxCNC itself restores no motion mode after an abort, but a probing one must not stay.
std::string settings_of(const machine::Status& status) {
  std::string text;
  for (const int code : status.modal.g_codes) {
    text += code == 0 || code == 10 || code == 800 ? "" : fmt::format("G{:g} ", code / 10.0);
  }
  text += fmt::format("F{:.6f} P{:.6f} R{:.6f}", status.modal.feed,
                      status.modal.has_g(640) ? status.modal.path_tolerance : 0, status.rotation);
  for (const Vec3& offset : {status.work_offset, status.g92_offset, status.tool_offset}) {
    text += fmt::format(", {:.6f} {:.6f} {:.6f}", offset.x, offset.y, offset.z);
  }
  return text + ", " + status.program.filename().string();
}

}  // namespace

InterruptedMachine::InterruptedMachine(machine::SimulationOptions options, std::string axes)
    : rig(with_recorder(std::move(options), axes)),
      axes_(std::move(axes)),
      samples_(rig.hal, machine::sampler_key),
      offsets_(axes_.size()) {
  EXPECT_EQ(trammel({"load", "machine.toml"}), "");
}

std::string InterruptedMachine::trammel(const std::vector<std::string>& words) const {
  const io::ProcessResult result = run_trammel(words, {.folder = rig.simulation.folder()});
  return result.status == 0 ? "" : fmt::format("status {}: {}", result.status, result.err);
}

std::string InterruptedMachine::stored(const Cycle& cycle) const {
  std::string text;
  for (const machine::TableKind& kind : {machine::volcomp_tables(), probe::lobecomp_tables()}) {
    if (!machine::instances(kind).empty()) {
      const machine::TableState state = machine::table_state(kind);
      text += fmt::format("{} {} {}\n", state.in_force, state.current.id,
                          machine::table_in_force(kind).value_or(""));
    }
  }
  for (const std::string& name : cycle.results) {
    const std::filesystem::path file = rig.simulation.folder() / name;
    text += std::filesystem::exists(file) ? contents(file) : "none\n";
  }
  return text;
}

void InterruptedMachine::act(Way way) {
  if (way == Way::rehoming) {
    // LinuxCNC refuses to home under a program, so the operator ends up aborting it first.
    EXPECT_EQ(io::run_process({"/usr/bin/python3", "-c",
                               "import linuxcnc\nc = linuxcnc.command()\nc.home(-1)\nc.wait_complete()"})
                  .status,
              0);
    EXPECT_TRUE(rig.controller.status().homed());
  }
  if (way == Way::abort || way == Way::rehoming) {
    rig.controller.abort();
  } else {
    rig.controller.set_power(way == Way::estop ? machine::Power::estop : machine::Power::off);
  }
}

void InterruptedMachine::interrupt(const Cycle& cycle, Way way) {
  machine::Controller& controller = rig.controller;
  controller.open(rig.simulation.folder() / "part.ngc");
  for (const std::string& line : modes) {
    controller.mdi(line);
  }
  const std::string settings = settings_of(controller.status());
  const std::string files = stored(cycle);

  const std::function<bool()> under_way = cycle.watch(static_cast<int>(way));
  std::future<std::string> running = std::async(std::launch::async, cycle.run);
  const auto ended = [&] { return running.wait_for(std::chrono::seconds(0)) == std::future_status::ready; };
  controller.wait_until([&](const machine::Status&) { return under_way() || ended(); }, "the cycle's middle");
  ASSERT_FALSE(ended()) << running.get();
  act(way);
  const std::string error = running.get();
  EXPECT_TRUE(
      contains(error, way == Way::estop || way == Way::machine_off ? "stopped: the machine is" : "aborted"));

  controller.set_mode(machine::TaskMode::manual);  // as the panel does, to end an MDI call
  controller.make_ready();
  // The lines to type stand between back-quotes.
  const std::vector<std::string_view> advice =
      io::split(std::string_view(error).substr(std::min(error.find("get yours back"), error.size())), '`');
  EXPECT_TRUE(advice.size() <= 1 || (!has_abort_command && way != Way::abort)) << error;
  for (std::size_t i = 1; i < advice.size(); i += 2) {
    controller.mdi(std::string(advice[i]));
  }
  EXPECT_EQ(settings_of(controller.status()), settings) << error;
  EXPECT_EQ(stored(cycle), files);
  get_clear();
  if (way == Way::rehoming) {
    controller.home();
  }
  controller.wait_until([&](const machine::Status&) { return rig.hal.get_bit("volcomp.0.active"); },
                        "compensation");
  EXPECT_FALSE(rig.hal.get_bit("volcomp.0.fault"));
  collect();
}

void InterruptedMachine::interrupt_in_every_way(const Cycle& cycle) {
  for (const Way way : {Way::abort, Way::machine_off, Way::estop, Way::rehoming}) {
    SCOPED_TRACE(fmt::format("{}, way {}", cycle.name, static_cast<int>(way)));
    interrupt(cycle, way);
  }
}

void InterruptedMachine::collect() {
  for (std::vector<double> record; samples_.read(record);) {
    for (std::size_t n = 0; n < offsets_.size(); ++n) {
      const double* joint = &record[1 + channels_a_joint * n];
      offsets_[n].push_back(joint[1] - joint[0]);
      following_error_ = std::max(following_error_, record[0] * std::abs(joint[2]));
      tripped_ = tripped_ || joint[3] != 0;
    }
  }
}

void InterruptedMachine::expect_smooth_offsets_and_no_following_error() {
  collect();
  EXPECT_EQ(samples_.overruns(), 0);
  for (const std::vector<double>& offsets : offsets_) {
    EXPECT_TRUE(never_steps(offsets, {.size = 0.05}, 0.001, 1e-11));
  }
  EXPECT_NEAR(offsets_[0].back(), -0.02, 0.005) << "the table was not in force";
  EXPECT_FALSE(tripped_);
  EXPECT_LT(following_error_, 0.03) << "lobecomp's correction at a trip is all that may show";
}

}  // namespace trammel::test

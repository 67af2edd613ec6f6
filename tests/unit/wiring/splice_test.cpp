#include "wiring/splice.h"

#include <gtest/gtest.h>

#include "machines.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::test {
namespace {

using Names = std::vector<std::string>;

std::string refusal(const Config& config, const wiring::SetupOptions& options = {}) {
  const Tree before = config.tree();
  std::string error = error_from([&] { config.set_up(options); });
  EXPECT_EQ(config.tree(), before);
  return error;
}

TEST(Splice, PutsTheOffsetBetweenMotionAndStepconfsStepGenerators) {
  const Config config;
  EXPECT_EQ(config.set_up(), "");
  const wiring::Netlist hal = config.netlist();
  EXPECT_TRUE(hal.clashes().empty());
  EXPECT_EQ(
      hal.functions_of("servo-thread"),
      (Names{"stepgen.capture-position", "volcomp.0.feedback", "lobecomp.0.feedback",
             "motion-command-handler", "motion-controller", "volcomp.0.command", "stepgen.update-freq"}));
  EXPECT_EQ(hal.neighbours("stepgen.2.position-cmd"), Names{"volcomp.0.joint.2.motor-pos-cmd-out"});
  EXPECT_EQ(hal.neighbours("joint.2.motor-pos-cmd"),
            (Names{"lobecomp.0.joint.2.motor-pos-cmd", "volcomp.0.joint.2.motor-pos-cmd-in"}));
  EXPECT_EQ(hal.neighbours("stepgen.2.position-fb"), Names{"volcomp.0.joint.2.motor-pos-fb-in"});
  EXPECT_EQ(hal.neighbours("volcomp.0.joint.2.motor-pos-fb-out"),
            Names{"lobecomp.0.joint.2.motor-pos-fb-in"});
  EXPECT_EQ(hal.neighbours("joint.2.motor-pos-fb"), Names{"lobecomp.0.joint.2.motor-pos-fb-out"});
  EXPECT_EQ(hal.neighbours("parport.0.pin-13-in-not"), Names{"lobecomp.0.probe-in"});
  EXPECT_EQ(hal.neighbours("motion.probe-input"), Names{"lobecomp.0.probe-out"});
  // The wizard's signal named tool-number is the tool that is being prepared.
  EXPECT_EQ(hal.neighbours("lobecomp.0.tool-number"), Names{"iocontrol.0.tool-number"});
}

TEST(Splice, LeavesPncconfsLoopsTheirOwnFeedbackAndFeedsTheOffsetsVelocityForward) {
  const Config config(Config::pncconf);
  EXPECT_EQ(config.set_up(), "");
  const wiring::Netlist hal = config.netlist();
  EXPECT_TRUE(hal.clashes().empty());
  EXPECT_EQ(hal.functions_of("servo-thread"),
            (Names{"hm2_7i96.0.read", "volcomp.0.feedback", "lobecomp.0.feedback", "motion-command-handler",
                   "motion-controller", "volcomp.0.command", "pid.x.do-pid-calcs", "pid.y.do-pid-calcs",
                   "pid.z.do-pid-calcs", "hm2_7i96.0.write"}));
  EXPECT_EQ(hal.neighbours("pid.y.command"), Names{"volcomp.0.joint.1.motor-pos-cmd-out"});
  EXPECT_EQ(hal.neighbours("pid.y.feedback"),
            (Names{"hm2_7i96.0.stepgen.01.position-fb", "volcomp.0.joint.1.motor-pos-fb-in"}));
  EXPECT_EQ(hal.neighbours("pid.y.command-deriv"), Names{"volcomp.0.joint.1.vel-cmd-out"});
  EXPECT_EQ(hal.neighbours("joint.1.vel-cmd"), Names{"volcomp.0.joint.1.vel-cmd-in"});
  EXPECT_EQ(hal.signal_of("volcomp.0.machine-on"), "machine-is-enabled");
  EXPECT_EQ(hal.signal_of("volcomp.0.joint.1.homed"), "y-is-homed");
  EXPECT_EQ(wiring::argument_of(hal.loading_of("volcomp")->words, "units"), "inch");
}

TEST(Splice, FeedbackGoesAfterAFunctionBetweenMotionsTwo) {
  const Config config;
  config.append("custom.hal",
                "delf stepgen.capture-position servo-thread\naddf stepgen.capture-position servo-thread 2\n");
  config.set_up({.without = {"lobecomp"}});
  EXPECT_EQ(config.netlist().functions_of("servo-thread"),
            (Names{"motion-command-handler", "stepgen.capture-position", "volcomp.0.feedback",
                   "motion-controller", "volcomp.0.command", "stepgen.update-freq"}));
}

TEST(Splice, KeepsTheNamesThatLaterLinesGiveToMotionsPins) {
  const Config config;
  config.write("postgui.hal",
               "net length motion.tooloffset.z => gui.length\nnet xpos-cmd joint.0.motor-pos-cmd gui.x\n");
  config.set_up();
  const wiring::Netlist hal = config.netlist();
  EXPECT_TRUE(hal.clashes().empty());
  EXPECT_EQ(hal.signal_of("volcomp.0.tool-offset-z"), "length");
  EXPECT_EQ(hal.signal_of("joint.0.motor-pos-cmd"), "xpos-cmd");
  EXPECT_EQ(hal.neighbours("stepgen.0.position-cmd"), Names{"volcomp.0.joint.0.motor-pos-cmd-out"});
}

TEST(Splice, ALatheGetsAGaugeAndItsIdleJointIsLeftAlone) {
  const Config config;
  config.edit("machine.ini", "trivkins coordinates=XYZ", "trivkins");
  config.edit("machine.ini", "X Y Z", "X Z");
  config.set_up();
  const wiring::Netlist hal = config.netlist();
  EXPECT_EQ(wiring::argument_of(hal.loading_of("volcomp")->words, "coordinates"), "X-Z");
  EXPECT_EQ(hal.loading_of("lobecomp"), nullptr);
  EXPECT_TRUE(hal.joined("joint.1.motor-pos-cmd", "stepgen.1.position-cmd"));
  EXPECT_TRUE(hal.joined("joint.2.pos-fb", "gaugescan.0.pos-z"));
  EXPECT_EQ(hal.neighbours("motion.probe-input"), Names{"gaugescan.0.probe-out"});
}

TEST(Splice, ATiltingHeadGetsNoToolOffset) {
  const Config config;
  config.edit("machine.ini", "trivkins", "5axiskins");
  EXPECT_TRUE(contains(config.set_up(), "The tool may tilt"));
  EXPECT_EQ(config.netlist().signal_of("volcomp.0.tool-offset-z"), "");
}

TEST(Splice, TheOffsetIsSlowedToFitAGentleDrive) {
  const Config config;
  config.edit("machine.ini", "937.5", "775");
  EXPECT_TRUE(contains(config.set_up(), "max-acceleration is lowered to 20"));
  EXPECT_EQ(config.netlist().value_of("volcomp.0.max-acceleration"), 20);
}

TEST(Splice, RunsAsTheLastHalcmdIfOneOfThoseWiresADrive) {
  const Config config;
  config.edit("machine.hal", "net zpos-fb stepgen.2.position-fb => joint.2.motor-pos-fb", "");
  config.write("z.hal", "net zfb stepgen.2.position-fb joint.2.motor-pos-fb\n");
  config.edit("machine.ini", "[HAL]\n", "[HAL]\nHALCMD = source z.hal\n");
  config.set_up();
  EXPECT_EQ(io::Ini::read(config.ini()).all("HAL", "HALCMD"),
            (Names{"source z.hal", "source machine.trammel/wiring.hal"}));
  EXPECT_EQ(config.netlist().signal_of("volcomp.0.joint.2.motor-pos-fb-in"), "zfb");
}

TEST(Splice, WaitsForStartUpWhereAProgramMakesTheSignals) {
  for (const auto& [line, key] :
       {std::pair{"HALFILE = LIB:basic_sim.tcl\n", "HALFILE"}, {"TWOPASS = on\n", "HALCMD"}}) {
    const Config config;
    config.edit("machine.ini", "[HAL]\n", std::string("[HAL]\n") + line);
    EXPECT_TRUE(contains(config.set_up(), "spliced in at each start-up"));
    EXPECT_TRUE(contains(config.read("machine.trammel/wiring.hal"), "\nloadusr -w trammel setup --splice\n"));
    EXPECT_TRUE(io::Ini::read(config.ini()).all("HAL", key).back().ends_with("machine.trammel/wiring.hal"));
  }
}

TEST(Splice, LeavesOutLobecompIfTheProbeIsWiredAfterTheInterfaceStarts) {
  const Config config;
  config.write("postgui.hal", "unlinkp motion.probe-input\nnet touch gui.probe motion.probe-input\n");
  EXPECT_TRUE(contains(config.set_up(), "postgui.hal:1: motion.probe-input is wired too late"));
  EXPECT_EQ(config.netlist().loading_of("lobecomp"), nullptr);
  EXPECT_TRUE(config.netlist().joined("joint.0.motor-pos-fb", "volcomp.0.joint.0.motor-pos-fb-out"));
}

TEST(Splice, ExplainsWhatItCannotWire) {
  for (const auto& [file, from, to, message] : std::vector<std::array<const char*, 4>>{
           {"machine.ini", "trivkins", "corexykins", "those of \"corexykins\" are not known to be"},
           {"machine.ini", "JOINTS = 3", "", "converted with update_ini"},
           {"machine.ini", "= mm", "= 0.1", "neither mm nor inch"},
           {"machine.ini", "custom.hal", "gone.hal", "machine.ini:20: there is no HAL file"},
           {"machine.hal", "joint.1.motor-pos-cmd", "joint.1.pos-cmd",
            "joins joint.1.motor-pos-cmd to a drive"},
           {"machine.hal", "addf motion-controller", "#", "adds motion-controller to a thread"},
           {"postgui.hal", "", "net xpos-fb joint.0.motor-pos-fb",
            "postgui.hal:1: this line wires joint.0.motor-pos-fb"},
           {"postgui.hal", "", "newsig h bit\nnet h joint.0.homed", "postgui.hal:1: this line uses h after"},
           {"postgui.hal", "", "delsig xpos-cmd", "the wiring would be wrong"},
           {"custom.hal", "", "setp volcomp.0.max-offset 2\n", "custom.hal:1: this line needs Trammel"},
           {"custom.hal", "", "source custom.hal\n", "source each other without end"}}) {
    const Config config;
    config.edit(file, from, to);
    EXPECT_TRUE(contains(refusal(config), message));
  }
}

TEST(Splice, TakesTheJointsOfOtherKinematicsFromTheUser) {
  const Config config;
  config.edit("machine.ini", "trivkins coordinates=XYZ", "mykins");
  for (const char* letters : {"XYZA", "AB", "X Y", "X\nZ"}) {
    EXPECT_TRUE(contains(refusal(config, {.coordinates = letters}), "one of XYZABCUVW"));
  }
  config.set_up({.coordinates = "yx-"});
  EXPECT_EQ(wiring::argument_of(config.netlist().loading_of("volcomp")->words, "coordinates"), "YX-");
}

TEST(Splice, AnyHalFileIsWiredOrRefused) {
  const Config config(Config::pncconf);
  const io::Ini ini = io::Ini::read(config.ini());
  EXPECT_TRUE(survives_fuzzing(
      {config.read("machine.hal")},
      [&](const std::string& text) {
        wiring::Installation machine{ini};
        machine.netlist.apply(wiring::parse_hal(text + "\nloadrt volcomp\nloadrt lobecomp", "fuzz.hal", ini));
        wiring::splice(machine, {});
      },
      200));
}

}  // namespace
}  // namespace trammel::test

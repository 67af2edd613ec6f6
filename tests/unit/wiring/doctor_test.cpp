#include <gtest/gtest.h>

#include "io/hash.h"
#include "io/text.h"
#include "machine/simulation.h"
#include "machine/table_store.h"
#include "machines.h"
#include "support/files.h"
#include "support/run.h"
#include "wiring/checks.h"

namespace trammel::test {
namespace {

constexpr const char* clean = "No faults in the files.\n";
constexpr const char* settings_file = "machine.trammel/settings.hal";
constexpr const char* wiring_file = "machine.trammel/wiring.hal";
constexpr const char* positioning_table =
    "format = 1\n[terms.EXX]\npositions = [0, 300]\nvalues = [0, 0.02]\n";

struct Wired : Config {
  explicit Wired(void (*make)(const Config&) = stepconf) : Config(make) { set_up(); }

  [[nodiscard]] io::ProcessResult doctor(const std::string& table = "") const {
    std::vector<std::string> arguments{"doctor", "--files", ini()};
    if (!table.empty()) {
      write("table.toml", table);
      arguments.insert(arguments.end(), {"--table", path("table.toml")});
    }
    return run_trammel(arguments);
  }

  // Runs the doctor with one edit made, and takes the edit back.
  [[nodiscard]] io::ProcessResult doctor_after(const std::string& name, const std::string& from,
                                               const std::string& to, const std::string& table = "") const {
    const std::string before = read(name);
    edit(name, from, to);
    io::ProcessResult result = doctor(table);
    write(name, before);
    return result;
  }

  // As `trammel load` leaves it. Returns the name of the copy.
  std::string store(const std::string& instance,
                    const std::string& text) const {  // NOLINT(modernize-use-nodiscard)
    const std::uint64_t hash = io::hash(text);
    const auto id = static_cast<std::uint32_t>(hash ^ (hash >> 32U));
    const std::string folder = "trammel-tables/" + instance;
    write(
        folder + "/state.toml",
        fmt::format(
            "format = 1\nkind = \"table-store\"\n[current]\nid = {}\nsource = \"a\"\nloaded = \"b\"\n", id));
    std::string copy = folder + "/copies/" + machine::table_id_text(id) + ".toml";
    write(copy, text);
    return copy;
  }
};

testing::AssertionResult finds(const io::ProcessResult& result, const std::string& kind,
                               const std::string& message) {
  for (const std::string_view line : io::split_lines(result.out)) {
    if (line.starts_with(kind) && line.find(message) != std::string_view::npos &&
        result.status == (kind.starts_with("fault") ? 1 : 0)) {
      return testing::AssertionSuccess();
    }
  }
  return testing::AssertionFailure() << "status " << result.status << ":\n" << result.out << result.err;
}

TEST(Doctor, FindsTheSimulatedMachinesAndFreshSetUpsClean) {
  for (const char* name : {"mill", "lathe", "xyzac"}) {
    EXPECT_EQ(trammel_output({"doctor", "--files", machine::sim_config(name)}), clean);
  }
  EXPECT_EQ(Wired().doctor().out, clean);
  EXPECT_EQ(Wired(Config::pncconf).doctor(positioning_table).out, clean);
}

TEST(Doctor, SaysWhereAndWhatInJson) {
  const Wired config;
  config.edit("machine.ini", "MIN_FERROR = .25", "MIN_FERROR = .002");
  const io::ProcessResult result = run_trammel({"doctor", "--files", config.ini(), "--json"});
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(json_number(result.out, "faults"), 1);
  EXPECT_EQ(json_text(result.out, "findings/0/check"), "ferror");
  const std::string text = contents(json_text(result.out, "findings/0/file"));
  EXPECT_EQ(
      io::split_lines(text).at(static_cast<std::size_t>(json_number(result.out, "findings/0/line")) - 1),
      "MIN_FERROR = .002");
}

TEST(Doctor, FindsFunctionsOutOfOrder) {
  const Wired config(Config::pncconf);
  for (const auto& [from, to, message] : std::vector<std::array<const char*, 3>>{
           {"command servo-thread 6", "command servo-thread 4",
            "motion-controller runs after volcomp.0.command"},
           {"command servo-thread 6", "command servo-thread",
            "volcomp.0.command runs after pid.x.do-pid-calcs"},
           {"feedback servo-thread 2", "feedback servo-thread 1",
            "hm2_7i96.0.read runs after volcomp.0.feedback"},
           {"feedback servo-thread 2", "feedback servo-thread",
            "volcomp.0.feedback runs after motion-controller"},
           {"feedback servo-thread 3", "feedback servo-thread 2",
            "volcomp.0.feedback runs after lobecomp.0.feedback"},
           {"command servo-thread 6", "command base-thread", "volcomp.0.command is not in servo-thread"},
           {"addf lobecomp", "#", "lobecomp.0.feedback is not in servo-thread"}}) {
    EXPECT_TRUE(finds(config.doctor_after(wiring_file, from, to), "fault (order)", message));
  }
  EXPECT_TRUE(
      finds(config.doctor_after(settings_file, "",
                                "delf hm2_7i96.0.read servo-thread\naddf hm2_7i96.0.read servo-thread\n"),
            "warning (order)", "feedback is a cycle old"));
}

// So each line that setup writes is needed, and is watched.
TEST(Doctor, NoticesAnyPinOfTheWiringThatIsUnlinked) {
  const Wired config(Config::pncconf);
  const wiring::Installation whole{io::Ini::read(config.ini()), config.netlist()};
  const std::string text = config.read(wiring_file);
  int pins = 0;
  for (const std::string_view word : io::split_words(text)) {
    if (word.find("comp.0.") != std::string_view::npos &&
        !whole.netlist.signal_of(std::string(word)).empty() && !word.ends_with("vel-cmd-out")) {
      wiring::Installation broken = whole;
      broken.netlist.apply(std::vector{wiring::HalCommand{{"unlinkp", std::string(word)}, {}}});
      wiring::Findings findings;
      wiring::check_signals(broken, findings);
      EXPECT_FALSE(findings.empty()) << word;
      ++pins;
    }
  }
  EXPECT_EQ(pins, 47);
}

TEST(Doctor, FindsWiringThatIsMissingOrWrong) {
  EXPECT_TRUE(
      finds(run_trammel({"doctor", "--files", Config().ini()}), "fault (wiring)", "volcomp is not loaded"));
  const Wired config(Config::pncconf);
  for (const auto& [file, from, to, message] : std::vector<std::array<const char*, 4>>{
           {settings_file, "", "unlinkp pid.x.command\nnet trammel-joint-0-motor-pos-cmd pid.x.command\n",
            "pid.x.command takes the command without the offset"},
           {settings_file, "", "unlinkp pid.x.feedback\nnet trammel-joint-0-true-fb pid.x.feedback\n",
            "pid.x.feedback takes the corrected feedback"},
           {settings_file, "", "unlinkp hm2_7i96.0.stepgen.00.position-fb\n",
            "nothing feeds volcomp.0.joint.0.motor-pos-fb-in"},
           {wiring_file, "coordinates=XYZ", "coordinates=YXZ", "the machine's joints are XYZ"},
           {wiring_file, " units=[TRAJ]LINEAR_UNITS", "", "volcomp.0 works in mm"},
           {"custom.hal", "", "net mine joint.0.pos-cmd\n", "LinuxCNC will stop at this line"}}) {
    EXPECT_TRUE(finds(config.doctor_after(file, from, to), "fault (wiring)", message));
  }
  EXPECT_TRUE(finds(config.doctor_after(wiring_file, "loadusr -w trammel load", "#"), "warning (wiring)",
                    "nothing puts the table back"));
  EXPECT_TRUE(finds(config.doctor_after(settings_file, "",
                                        "unlinkp pid.x.command-deriv\nnet x-vel-cmd pid.x.command-deriv\n"),
                    "warning (wiring)", "lacks the offset's velocity"));
}

TEST(Doctor, SaysWhatItCannotSee) {
  const Config config;
  config.edit("machine.ini", "machine.hal", "LIB:basic_sim.tcl");
  config.set_up();
  EXPECT_TRUE(
      contains(trammel_output({"doctor", "--files", config.ini()}), "not checked: signals and the order"));
  config.edit("machine.ini", "937.5", "760");
  EXPECT_TRUE(finds(run_trammel({"doctor", "--files", config.ini()}), "fault (headroom)",
                    "STEPGEN_MAXACCEL allows 760"));
}

TEST(Doctor, FindsTooLittleHeadroomAndNoMore) {
  const Wired stepper;
  EXPECT_EQ(stepper.doctor_after("machine.ini", "937.5", "800").out, clean);
  EXPECT_TRUE(finds(stepper.doctor_after("machine.ini", "937.5", "799"), "fault (headroom)",
                    "joint 0 has too little acceleration headroom: stepgen.0.maxaccel allows 799"));
  // One step in each 25 us, at 320 steps to the mm.
  EXPECT_EQ(stepper.doctor_after("machine.ini", "MAX_VELOCITY = 25", "MAX_VELOCITY = 123").out, clean);
  EXPECT_TRUE(finds(stepper.doctor_after("machine.ini", "MAX_VELOCITY = 25", "MAX_VELOCITY = 124"),
                    "fault (headroom)", "the step timing of stepgen.0 allows 125"));
  EXPECT_TRUE(finds(stepper.doctor_after(settings_file, "", "setp volcomp.0.max-acceleration 200\n"),
                    "fault (headroom)", "the offset may add 200"));

  const Wired mesa(Config::pncconf);
  EXPECT_EQ(mesa.doctor_after("machine.ini", "MAXVEL = 2.5", "MAXVEL = 2.08").out, clean);
  EXPECT_TRUE(finds(mesa.doctor_after("machine.ini", "MAXVEL = 2.5", "MAXVEL = 2.07"), "fault (headroom)",
                    "velocity headroom: hm2_7i96.0.stepgen.00.maxvel allows 2.07"));
  EXPECT_TRUE(finds(mesa.doctor_after("machine.ini", "MAX_OUTPUT = 0", "MAX_OUTPUT = 2"), "fault (headroom)",
                    "pid.x.maxoutput allows 2"));
}

TEST(Doctor, FindsATightMinFerror) {
  const Wired config;
  EXPECT_EQ(config.doctor_after("machine.ini", "= .25", "= .017").out, clean);
  EXPECT_TRUE(
      finds(config.doctor_after("machine.ini", "= .25", "= .01"), "warning (ferror)", "a typical probe's"));
  EXPECT_TRUE(
      finds(config.doctor_after("machine.ini", "= .25", "= .005"), "fault (ferror)", "joint 0 is 0.005"));
  config.store("lobecomp.0", contents(sample_path("probe.toml")));
  EXPECT_EQ(config.doctor().out, clean);
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "= .25", "= .0065"), "fault (ferror)",
                    "and the probe's correction"));
}

TEST(Doctor, FindsWhatIsCountedTwice) {
  const Wired config;
  const auto with = [&](const char* line, const std::string& table) {
    return config.doctor_after("machine.ini", "[JOINT_0]\n", fmt::format("[JOINT_0]\n{}\n", line), table);
  };
  const std::string reversal = std::string(positioning_table) + "reverse = [0.01, 0.03]\n";
  EXPECT_TRUE(
      finds(with("COMP_FILE = x.dat", positioning_table), "fault (counted-twice)", "COMP_FILE of joint 0"));
  EXPECT_TRUE(finds(with("BACKLASH = 0.01", reversal), "fault (counted-twice)", "BACKLASH of joint 0"));
  EXPECT_TRUE(finds(with("BACKLASH = 0.01", ""), "warning (counted-twice)", "before you measure"));
  EXPECT_EQ(with("BACKLASH = 0.01", positioning_table).out, clean);
  EXPECT_EQ(with("BACKLASH = 0.000", reversal).out, clean);
  EXPECT_EQ(with("COMP_FILE = x.dat", io::replaced(reversal, "EXX", "EYY")).out, clean);
}

TEST(Doctor, FindsATableOfAnotherMachineUnitsOrHome) {
  const Wired config(Config::pncconf);
  config.edit("machine.ini", "HOME_OFFSET = 0.0", "HOME_OFFSET = 1");
  config.write("x.csv", "target,direction,run,deviation\n0,+,1,0\n0,-,1,0\n300,+,1,0.01\n300,-,1,0.01\n");
  trammel_output(
      {"import", "X=" + config.path("x.csv").string(), "-o", config.path("x.toml"), "--ini", config.ini()});
  const std::string table = config.read("x.toml");
  EXPECT_EQ(config.doctor(table).out, clean);
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "Bench mill", "Router", table), "fault (table)",
                    "another machine, \"Bench mill\""));
  EXPECT_TRUE(
      finds(config.doctor(io::replaced(table, "\"inch\"", "\"mm\"")), "fault (table)", "whose units are mm"));
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "HOME_OFFSET = 1", "HOME_OFFSET = 2", table),
                    "fault (table)",
                    "home position of X at 25.4 mm, and HOME_OFFSET now puts it at 50.8 mm"));
  EXPECT_TRUE(finds(config.doctor(io::replaced(positioning_table, "[0, 300]", "[-300, 0]")), "fault (table)",
                    "covers X from -300 to 0 mm"));
  EXPECT_TRUE(finds(config.doctor(io::replaced(positioning_table, "0.02", "1.5")), "fault (table)",
                    "max-offset is 1 mm"));
}

TEST(Doctor, ReadsTheStoredTable) {
  const Wired config;
  const std::string copy =
      config.store("volcomp.0", std::string(positioning_table) + "[machine]\nname = \"Router\"\n");
  EXPECT_TRUE(finds(config.doctor(), "fault (table)", "another machine"));
  config.append(copy, "#");
  EXPECT_TRUE(finds(config.doctor(), "fault (table)", "damaged or edited"));
}

TEST(Doctor, FindsRemapsThatCannotRun) {
  const Wired config;
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "SUBROUTINE_PATH", "#"), "fault (remaps)",
                    "trammel_m520.ngc is not in"));
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "USER_M_PATH", "#"), "fault (remaps)",
                    "the remaps need M178"));
  EXPECT_TRUE(finds(config.doctor_after("machine.ini", "PARAMETER", "REMAP = M521 ngc=a\nPARAMETER"),
                    "fault (remaps)", "M521 is remapped twice"));
  config.write("programs/M178", "#!/bin/sh\n");
  std::filesystem::permissions(config.path("programs/M178"), std::filesystem::perms::owner_all);
  EXPECT_TRUE(finds(config.doctor(), "fault (remaps)", "in place of Trammel's M178"));
}

}  // namespace
}  // namespace trammel::test

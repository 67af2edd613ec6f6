// The remaps, the panel and the filter beside what a configuration has already.

#include <gtest/gtest.h>

#include "machines.h"
#include "support/run.h"
#include "wiring/remaps.h"

namespace trammel::test {
namespace {

std::string setting(const Config& config, const char* section, const char* key) {
  return io::Ini::read(config.ini()).text(section, key).value_or("");
}

std::map<std::string, int> m_codes(const Config& config) {
  std::map<std::string, int> codes;
  for (const wiring::Remap& remap : wiring::remaps_of(io::Ini::read(config.ini()))) {
    codes[remap.subroutine] = remap.m_code;
  }
  return codes;
}

TEST(SetupRemaps, JoinThePathsThatAreThere) {
  const Config config;
  config.edit("machine.ini", "PARAMETER_FILE",
              "SUBROUTINE_PATH = subs:~/more\nUSER_M_PATH=codes\nPARAMETER_FILE");
  config.set_up();
  EXPECT_EQ(setting(config, "RS274NGC", "SUBROUTINE_PATH"), "subs:~/more:machine.trammel/remaps");
  EXPECT_EQ(setting(config, "RS274NGC", "USER_M_PATH"), "codes:machine.trammel/remaps");
  EXPECT_TRUE(config.plan().changes.empty());
}

TEST(SetupRemaps, GiveWayToCodesThatAreTaken) {
  const Config config;
  config.edit(
      "machine.ini", "PARAMETER_FILE",
      "REMAP=m521 modalgroup=10 ngc=mine\nREMAP = M524 python=other\nREMAP = M179 ngc=third\nPARAMETER_FILE");
  config.write("programs/M178", "#!/bin/sh\n");
  std::filesystem::permissions(config.path("programs/M178"), std::filesystem::perms::owner_all);
  const std::string notes = config.set_up();
  EXPECT_TRUE(contains(notes, "Trammel's M521 is M525"));
  EXPECT_TRUE(contains(notes, "M178 is taken, so the remaps use M180"));
  EXPECT_EQ(m_codes(config), (std::map<std::string, int>{{"", 524},
                                                         {"mine", 521},
                                                         {"third", 179},
                                                         {"trammel_m520", 520},
                                                         {"trammel_m521", 525},
                                                         {"trammel_m522", 522},
                                                         {"trammel_m523", 523}}));
  EXPECT_TRUE(contains(config.read("machine.trammel/remaps/trammel_step.ngc"), "M180 P#1 Q#2"));
  EXPECT_EQ(run_trammel({"doctor", config.ini(), "--files"}).status, 0);
}

TEST(SetupRemaps, TidyUpAfterAnAbortUnlessTheMachineHasItsOwnCommand) {
  const Config config;
  config.set_up();
  EXPECT_EQ(setting(config, "RS274NGC", "ON_ABORT_COMMAND"), "o<trammel_abort> call");
  config.edit("machine.ini", "o<trammel_abort>", "o<mine>");
  EXPECT_TRUE(contains(config.set_up(), "ON_ABORT_COMMAND is in use"));
  config.remove();
  EXPECT_EQ(setting(config, "RS274NGC", "ON_ABORT_COMMAND"), "o<mine> call");
}

TEST(SetupRemaps, KeepANumberThatTheUserChose) {
  const Config config;
  const Tree before = config.tree();
  config.set_up();
  config.edit("machine.ini", "REMAP = M522", "REMAP = M700");
  config.set_up({.without = {"panel"}});
  EXPECT_EQ(m_codes(config)["trammel_m522"], 700);
  config.remove();
  EXPECT_EQ(config.tree(), before);
}

TEST(SetupRemaps, AreLeftOutWholeIfAPathIsFull) {
  for (const auto& [path, reason] : {std::pair{std::string("a:b:c:d:e"), "has 5 folders already"},
                                     {std::string(230, 'a'), "too long for LinuxCNC"}}) {
    const Config config;
    config.edit("machine.ini", "PARAMETER_FILE",
                "SUBROUTINE_PATH = a\nUSER_M_PATH = " + path + "\nPARAMETER_FILE");
    EXPECT_TRUE(contains(config.set_up(), reason));
    EXPECT_EQ(setting(config, "RS274NGC", "SUBROUTINE_PATH"), "a");
    EXPECT_FALSE(exists(config.path("machine.trammel/remaps")));
  }
}

TEST(SetupPanel, JoinsAxisUnlessItsPlaceIsTaken) {
  const Config config;
  config.set_up();
  EXPECT_EQ(setting(config, "DISPLAY", "USER_COMMAND_FILE"), "machine.trammel/panel/axis_panel.py");
  EXPECT_TRUE(contains(config.set_up({.has_axisrc = true}), "~/.axisrc is in use"));
  EXPECT_EQ(setting(config, "DISPLAY", "USER_COMMAND_FILE"), "");
  for (const char* display : {"DISPLAY = gmoccapy", "DISPLAY = axis\nUSER_COMMAND_FILE = mine.py"}) {
    const Config other;
    other.edit("machine.ini", "DISPLAY = axis", display);
    other.set_up();
    EXPECT_EQ(setting(other, "APPLICATIONS", "APP"), "machine.trammel/panel/panel.py");
    EXPECT_NE(setting(other, "DISPLAY", "USER_COMMAND_FILE"), "machine.trammel/panel/axis_panel.py");
  }
}

TEST(SetupFilter, TakesOnlyTheExtensionsThatAreFree) {
  const Config config;
  config.append("machine.ini", "[FILTER]\nPROGRAM_EXTENSION = .apt Mine\napt = mine\n");
  config.set_up();
  EXPECT_EQ(setting(config, "FILTER", "cls"), "");
  EXPECT_TRUE(contains(config.set_up({.linearizes = true}), ".apt keep the filter that they have"));
  EXPECT_EQ(setting(config, "FILTER", "apt"), "mine");
  EXPECT_EQ(setting(config, "FILTER", "cls"), "trammel linearize --running");
  EXPECT_EQ(setting(config, "FILTER", "PROGRAM_EXTENSION"), ".cls,.tcp Five-axis tool paths");
  EXPECT_EQ(setting(config, "LINEARIZE", "TOLERANCE"), "0.005");
}

}  // namespace
}  // namespace trammel::test

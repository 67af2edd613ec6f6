// What setup does to files, and how it takes it back.

#include <gtest/gtest.h>

#include <random>

#include "io/text.h"
#include "machines.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"
#include "wiring/own_folder.h"

namespace trammel::test {
namespace {

namespace fs = std::filesystem;

// Returns the INI file as it was while set up.
std::string expect_round_trip(const Config& config, const wiring::SetupOptions& options = {}) {
  const Tree before = config.tree();
  config.set_up(options);
  std::string during = config.read("machine.ini");
  EXPECT_TRUE(config.netlist().joined("stepgen.0.position-cmd", "volcomp.0.joint.0.motor-pos-cmd-out"));
  EXPECT_TRUE(config.plan(options).changes.empty());
  config.remove();
  EXPECT_EQ(config.tree(), before);
  return during;
}

std::vector<std::string> values(const Config& config, const char* section, const char* key) {
  return io::Ini::read(config.ini()).all(section, key);
}

// Moves the text from `first` up to `next` into a file of its own.
void move_to_include(const Config& config, const char* first, const char* next, const std::string& name) {
  const std::string text = config.read("machine.ini");
  const std::string part = text.substr(text.find(first), text.find(next) - text.find(first));
  config.write(name, part);
  config.edit("machine.ini", part, "#INCLUDE " + name + "\n");
}

TEST(SetupFiles, OnlyTheIniFileChangesAndItIsBackedUp) {
  const Config config;
  Tree before = config.tree();
  fs::permissions(config.ini(), fs::perms::owner_read | fs::perms::owner_write);
  config.set_up();
  EXPECT_EQ(config.read("machine.trammel/backup/machine.ini.orig"), before["config/machine.ini"]);
  EXPECT_EQ(fs::status(config.ini()).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  for (const auto& [name, bytes] : config.tree()) {
    EXPECT_TRUE(name.starts_with("config/machine.trammel/") || name == "config/machine.ini" ||
                before.at(name) == bytes);
  }
  EXPECT_NE(fs::status(config.path("machine.trammel/remaps/M178")).permissions() & fs::perms::owner_exec,
            fs::perms::none);
}

TEST(SetupFiles, LineEndsAndEncodingsSurvive) {
  for (const char* end : {"\r\n", "\r"}) {
    const Config config;
    config.write("machine.ini", "\xEF\xBB\xBF" + io::replaced(config.read("machine.ini"), "\n", end));
    config.write("machine.hal", io::replaced(config.read("machine.hal"), "\n", end));
    EXPECT_EQ(io::replaced(expect_round_trip(config), end, "").find_first_of("\r\n"), std::string::npos);
  }
  const Config config;
  config.append("machine.ini", "# Fr\xE4se, no line end");
  EXPECT_TRUE(contains(expect_round_trip(config), "# Fr\xE4se, no line end\n"));
}

TEST(SetupFiles, AnIniFileThatLinuxcncCannotReadIsRefused) {
  const Config config;
  std::string wide = "\xFF\xFE";
  for (const char c : config.read("machine.ini")) {
    wide += {c, '\0'};
  }
  config.write("machine.ini", wide);
  EXPECT_TRUE(contains(error_from([&] { config.set_up(); }), "Save the file as UTF-8"));
}

TEST(SetupFiles, AnyLayoutOfTheIniFileComesBackExactly) {
  std::mt19937 random(9);
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random() % choices.size()];
  };
  for (int round = 0; round < 12; ++round) {
    const Config config;
    config.edit("machine.ini", "PARAMETER_FILE",
                pick({"", "SUBROUTINE_PATH=a\n", "SUBROUTINE_PATH = a:\\\nb \n", "SUBROUTINE_PATH =\n",
                      "USER_M_PATH = a:\nSUBROUTINE_PATH = a # mine\n"}) +
                    "PARAMETER_FILE");
    config.append("machine.ini", pick({"", "[FILTER]\n", "[APPLICATIONS]\nAPP = a\n[TRAMMEL]\n",
                                       "[HAL]\nHALFILE = unread.hal\n"}));
    const std::string plain = config.read("machine.ini");
    std::string text;
    bool continued = false;
    for (const std::string_view line : io::split_lines(plain)) {
      text += continued ? "" : pick({"", "", "  ", "\n", "; note\n"});
      text += std::string(line) + pick({"\n", "\n", "\r\n"});
      continued = line.ends_with('\\');
    }
    text.resize(round % 2 == 0 ? text.size() : text.find_last_not_of("\r\n") + 1);
    config.write("machine.ini", text);
    expect_round_trip(config, {.linearizes = true, .has_axisrc = round % 3 == 0});
  }
}

TEST(SetupFiles, RemovalKeepsWhatTheUserChangedSince) {
  const Config config;
  std::string expected = config.read("machine.ini");
  config.set_up();
  config.edit("machine.ini", "MAX_VELOCITY = 25", "MAX_VELOCITY = 20");
  config.edit("machine.ini", "SUBROUTINE_PATH = machine.trammel/remaps",
              "SUBROUTINE_PATH = machine.trammel/remaps:mine");
  config.edit("machine.ini", "wiring.hal\n", "wiring.hal\nHALFILE = later.hal\n");
  config.edit("machine.ini", "# THERMAL_REFRESH =", "THERMAL_REFRESH = --quick");
  config.write("later.hal", "setp volcomp.0.max-offset 2\n");
  config.append("machine.trammel/settings.hal", "setp lobecomp.0.probe-tool 7\n");
  config.append("machine.trammel/remaps/trammel_m521.ngc", "(mine)\n");

  // Another set-up leaves the user's file after its own, and the edited files as they are.
  const Tree edited = config.tree();
  config.set_up({.without = {"panel"}});
  EXPECT_EQ(values(config, "HAL", "HALFILE").back(), "later.hal");
  EXPECT_EQ(config.read("machine.trammel/settings.hal"), edited.at("config/machine.trammel/settings.hal"));

  const std::string notes = config.remove();
  EXPECT_TRUE(contains(notes, "later.hal:1: this line needs Trammel"));
  EXPECT_TRUE(contains(notes, "settings.hal was edited"));
  EXPECT_TRUE(contains(config.read("machine.trammel/remaps/trammel_m521.ngc"), "(mine)"));
  EXPECT_FALSE(exists(config.path("machine.trammel/wiring.hal")));
  expected.replace(expected.find("MAX_VELOCITY = 25"), 17, "MAX_VELOCITY = 20");
  expected = io::replaced(expected, "[RS274NGC]\n", "[RS274NGC]\nSUBROUTINE_PATH = mine\n");
  expected = io::replaced(expected, "custom.hal\n", "custom.hal\nHALFILE = later.hal\n");
  EXPECT_EQ(config.read("machine.ini"), expected + "\n[TRAMMEL]\nTHERMAL_REFRESH = --quick\n");
}

TEST(SetupFiles, AnEditedFileThatMustBeReplacedIsKept) {
  const Config config;
  config.set_up();
  config.append("machine.trammel/wiring.hal", "# mine\n");
  EXPECT_TRUE(config.plan().changes.empty());
  const std::string edited = config.read("machine.trammel/wiring.hal");
  config.write("machine.hal", io::replaced(config.read("machine.hal"), "xpos-cmd", "x-command"));
  EXPECT_TRUE(contains(config.set_up(), "kept as machine.trammel/edited/wiring.hal."));
  EXPECT_EQ(config.netlist().signal_of("volcomp.0.joint.0.motor-pos-cmd-out"), "x-command");
  config.remove();
  EXPECT_EQ(contents(fs::directory_iterator(config.path("machine.trammel/edited"))->path()), edited);
}

TEST(SetupFiles, AnIniFileThatAWizardRewroteIsSetUpAndBackedUpAgain) {
  const Config config;
  const std::string rewritten = config.read("machine.ini") + "# the second version\n";
  config.set_up();
  config.write("machine.ini", rewritten);
  config.set_up();
  config.set_up({.without = {"panel"}});
  EXPECT_EQ(config.read("machine.trammel/backup/machine.ini.orig"), rewritten);
  config.remove();
  EXPECT_EQ(config.read("machine.ini"), rewritten);
  EXPECT_FALSE(exists(config.path("machine.trammel")));
}

TEST(SetupFiles, LeavingAPartOutLaterRemovesIt) {
  const Config config;
  const Tree before = config.tree();
  config.set_up();
  config.set_up({.without = {"remaps", "panel"}});
  EXPECT_TRUE(values(config, "RS274NGC", "REMAP").empty());
  EXPECT_FALSE(exists(config.path("machine.trammel/panel")));
  config.remove();
  EXPECT_EQ(config.tree(), before);
}

TEST(SetupFiles, TheMainFileIsEditedInPlaceOfAnIncludeWhereThatServes) {
  const Config config;
  move_to_include(config, "[RS274NGC]", "[EMCMOT]", "../shared.inc");
  move_to_include(config, "[HAL]", "[TRAJ]", "hal.inc");
  const std::string shared = config.read("../shared.inc");
  config.set_up();
  EXPECT_EQ(config.read("../shared.inc"), shared);
  EXPECT_EQ(values(config, "RS274NGC", "REMAP").size(), 4U);
  EXPECT_TRUE(contains(config.read("hal.inc"), "HALFILE = machine.trammel/wiring.hal"));
  EXPECT_TRUE(exists(config.path("machine.trammel/backup/hal.inc.orig")));
  config.remove();
  expect_round_trip(config);
}

TEST(SetupFiles, FilesOfOtherFoldersAndOtherMachinesAreNeverEdited) {
  const auto expect_refused = [](const Config& config, const char* message) {
    const Tree before = config.tree();
    EXPECT_TRUE(contains(error_from([&] { config.set_up(); }), message));
    EXPECT_EQ(config.tree(), before);
  };
  const Config outside;
  move_to_include(outside, "[HAL]", "[TRAJ]", "../hal.inc");
  expect_refused(outside, "it lies outside the configuration's folder");

  const Config shared;
  move_to_include(shared, "[HAL]", "[TRAJ]", "hal.inc");
  shared.write("other.ini", shared.read("machine.ini"));
  expect_refused(shared, "other.ini includes it too");

  const Config linked;
  fs::rename(linked.ini(), linked.path("../real.ini"));
  fs::create_symlink("../real.ini", linked.ini());
  expect_refused(linked, "it lies outside the configuration's folder");

  const Config linked_folder;
  fs::create_directory(linked_folder.path("../elsewhere"));
  fs::create_directory_symlink("../elsewhere", linked_folder.path("machine.trammel"));
  expect_refused(linked_folder, "leads out of the configuration's folder");
}

TEST(SetupFiles, TheFolderStaysWhileACopyOfTheIniFileUsesIt) {
  const Config config;
  config.set_up();
  config.write("copy.ini", config.read("machine.ini"));
  EXPECT_TRUE(contains(config.remove(), "machine.trammel stays, as copy.ini uses it"));
  EXPECT_TRUE(exists(config.path("machine.trammel/wiring.hal")));
}

TEST(SetupFiles, AFailurePartWayUndoesTheRest) {
  const Config config;
  const Tree before = config.tree();
  std::vector<wiring::FileChange> changes = config.plan().changes;
  changes.push_back({config.path("machine.hal/under-a-file"), std::nullopt, "text"});
  EXPECT_TRUE(contains(error_from([&] { wiring::apply_changes(changes, config.path("")); }),
                       "Every file is as it was"));
  EXPECT_EQ(config.tree(), before);
}

TEST(SetupFiles, AnEditWhileTheQuestionWaitsIsNotOverwritten) {
  const Config config;
  const std::vector<wiring::FileChange> changes = config.plan().changes;
  config.append("machine.ini", "# just now\n");
  const Tree before = config.tree();
  EXPECT_TRUE(
      contains(error_from([&] { wiring::apply_changes(changes, config.path("")); }), "edited just now"));
  EXPECT_EQ(config.tree(), before);
}

TEST(SetupFiles, BrokenOffPartWayItStillStartsAndCanBeFinished) {
  const Config whole;
  whole.set_up();
  for (std::size_t count = 1;; count += 3) {
    const Config config;
    std::vector<wiring::FileChange> changes = config.plan().changes;
    if (count >= changes.size()) {
      break;
    }
    changes.resize(count);
    wiring::apply_changes(changes, config.path(""));
    EXPECT_EQ(config.netlist().loading_of("volcomp"), nullptr);
    config.set_up();
    EXPECT_EQ(config.tree(), whole.tree());
  }
}

TEST(SetupFiles, TheFoldersNameIsSafeInHalAndInAPath) {
  EXPECT_EQ(wiring::own_folder_name("my_mill-2.ini"), "my_mill-2.trammel");
  const std::string odd = wiring::own_folder_name("-my mill:$x.ini");
  EXPECT_TRUE(odd.starts_with("_my_mill__x-"));
  EXPECT_NE(odd, wiring::own_folder_name("-my mill:#x.ini"));
}

TEST(SetupFiles, AStoredRecordIsRead) {
  const std::string sample = contents(sample_path("setup.toml"));
  EXPECT_EQ(wiring::parse_record(sample, "setup.toml").at("wiring.hal"), "5c1d0e7a92b4f368");
  EXPECT_TRUE(
      contains(error_from([&] { wiring::parse_record(io::replaced(sample, "wiring.hal", "../a.hal"), "s"); }),
               "is no file in this folder"));
  EXPECT_TRUE(survives_fuzzing(
      {sample}, [](const std::string& text) { wiring::parse_record(text, "s"); }, 200));
}

TEST(SetupFiles, AnyIniFileIsSetUpOrRefused) {
  const Config config;
  config.edit("machine.ini", "PARAMETER_FILE", "SUBROUTINE_PATH = a:\\\nb\nPARAMETER_FILE");
  const std::string plain = config.read("machine.ini");
  config.set_up();
  EXPECT_TRUE(survives_fuzzing(
      {plain, config.read("machine.ini")},
      [&](const std::string& text) {
        config.write("machine.ini", text);
        wiring::plan_removal(config.ini());
        std::ignore = config.plan({.linearizes = true});
      },
      100));
}

}  // namespace
}  // namespace trammel::test

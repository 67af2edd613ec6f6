#include "io/ini.h"

#include <gtest/gtest.h>

#include "io/file.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::io {
namespace {

constexpr const char* ini_sample = R"(# A comment
STRAY = outside any section
[TRAJ]
LINEAR_UNITS = inch
  SPEED	=  1.5  # per second
SPEED = 9
EMPTY =
; HIDDEN = 1
[HAL]
HALFILE = a.hal
HALFILE = b\
.hal
[TRAJ]
LATE = 1
)";

TEST(Ini, ReadsAsLinuxCncDoes) {
  const Ini ini = Ini::parse(ini_sample, "m.ini");
  EXPECT_EQ(ini.text("TRAJ", "SPEED"), "1.5  # per second");
  EXPECT_EQ(ini.number("TRAJ", "SPEED"), 1.5);
  EXPECT_EQ(ini.find("TRAJ", "SPEED")->line, 5);
  EXPECT_EQ(ini.all("HAL", "HALFILE"), (std::vector<std::string>{"a.hal", "b.hal"}));
  EXPECT_EQ(ini.mm_per_unit(), 25.4);
  for (const char* key : {"speed", "EMPTY", "HIDDEN", "LATE", "STRAY"}) {
    EXPECT_EQ(ini.find("TRAJ", key), nullptr) << key;
  }
}

TEST(Ini, TakesEverySpellingOfTheUnits) {
  const auto units = [](const std::string& value) {
    return Ini::parse("[TRAJ]\r\nLINEAR_UNITS=" + value + "\r\n", "m.ini").mm_per_unit();
  };
  EXPECT_EQ(units("MM"), 1);
  EXPECT_EQ(units("1.0"), 1);
  EXPECT_EQ(units("0.03937"), 25.4);
  EXPECT_TRUE(test::contains(test::error_from([&] { units("furlong"); }), "m.ini:2"));
}

TEST(Ini, IncludesFilesAndNamesThemInErrors) {
  const TempDir folder;
  folder.write("x.inc", "\xEF\xBB\xBF[AXIS_X]\nMAX_LIMIT = far\nTABLE = t/x.comp\n");
  const Ini ini = Ini::read(folder.write("m.ini", "#INCLUDE x.inc\nMIN_LIMIT = -2\n"));
  EXPECT_EQ(ini.number("AXIS_X", "MIN_LIMIT"), -2);
  EXPECT_EQ(ini.path("AXIS_X", "TABLE"), folder / "t/x.comp");
  EXPECT_TRUE(test::contains(test::error_from([&] { (void)ini.number("AXIS_X", "MAX_LIMIT"); }), "x.inc:2"));
  EXPECT_TRUE(test::contains(test::error_from([&] { Ini::read(folder.write("n.ini", "\n#INCLUDE gone\n")); }),
                             "n.ini:2"));
}

TEST(Ini, FlattensToWhatReadsBackTheSame) {
  Ini ini = Ini::parse(ini_sample, "m.ini");
  const std::string long_value(700, 'p');
  ini.set("TRAJ", "SPEED", "3");
  ini.add("HAL", "HALFILE", long_value);
  const Ini again = Ini::parse(ini.flattened(), "flat.ini");
  EXPECT_EQ(again.all("TRAJ", "SPEED"), std::vector<std::string>{"3"});
  EXPECT_EQ(again.all("HAL", "HALFILE"), (std::vector<std::string>{"a.hal", "b.hal", long_value}));
  EXPECT_NE(test::error_from([&] { ini.add("HAL", "HALFILE", "x\n[EMC]"); }), "");
}

TEST(Ini, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing({ini_sample}, [](const std::string& text) {
    const Ini ini = Ini::parse(text, "m.ini");
    (void)ini.mm_per_unit();
    (void)ini.number("TRAJ", "SPEED");
    (void)ini.flattened();
  }));
}

}  // namespace
}  // namespace trammel::io

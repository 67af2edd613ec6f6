#include "stock/tools.h"

#include <gtest/gtest.h>

#include "support/run.h"

namespace trammel::stock {
namespace {

std::string read_comment(std::string_view comment, double mm_per_unit = 1) {
  const auto read = cutter_from_comment(comment, mm_per_unit);
  return read ? std::to_string(read->tool) + ": " + describe(read->cutter) : "none";
}

TEST(Tools, ReadsCamComments) {
  EXPECT_EQ(read_comment("T1  D=0.5 CR=0. - ZMIN=-3 - FLAT END MILL", 25.4), "1: 12.7 mm flat");
  EXPECT_EQ(read_comment("T7  D=6.35 CR=3.175 - ZMIN=-28 - BALL END MILL"), "7: 6.35 mm ball");
  EXPECT_EQ(read_comment("T3 D=10. CR=2. - bullnose end mill"), "3: 10 mm bull nose, corner radius 2 mm");
  EXPECT_EQ(read_comment("T4 D=6. CR=0. TAPER=45deg - chamfer mill"), "4: 6 mm V, 90°");
  EXPECT_EQ(read_comment("T5 D=5. CR=0. TAPER=118deg - drill"), "5: 5 mm V, 118°");
  EXPECT_EQ(read_comment("T2 | FLAT ENDMILL | H2 | D2 | TOOL DIA. - 8."), "2: 8 mm flat");
  EXPECT_EQ(read_comment("Tool 6: diameter 1/4"), "none");
  EXPECT_EQ(read_comment("T8 D=20. CR=0. - slot mill"), "none");
  EXPECT_EQ(read_comment("T9 D=6. CR=0. - right hand tap"), "none");
  EXPECT_EQ(read_comment("start at T1, then go on"), "none");
}

TEST(Tools, FlagsComeBeforeCommentsAndCommentsBeforeTheTable) {
  gcode::ReadOptions options;
  options.machine.ini = "machine.ini";
  for (const int number : {1, 2, 3}) {
    options.machine.tools.push_back(
        {.number = number, .pocket = number, .diameter = 3, .comment = "ball nose"});
  }
  const auto program = gcode::parse_program(
      "(T1 D=4 CR=0)\n(T2 D=5 CR=0)\nG21 F100\nT1 M6\nG1 X1\nT2 M6\nG1 X2\nT3 M6\nG1 X3\nM2\n", "p.ngc",
      options);
  const Tools tools = find_cutters(program, std::array{parse_cutter("1:ball:8")});
  EXPECT_EQ(describe(*tools.find(1)), "8 mm ball");
  EXPECT_EQ(describe(*tools.find(2)), "5 mm flat");
  EXPECT_EQ(describe(*tools.find(3)), "3 mm ball");
  ASSERT_EQ(tools.notes.size(), 1);
  EXPECT_TRUE(test::contains(tools.notes[0], "line 1 says 4 mm flat"));
}

TEST(Tools, ASingleToolServesOnlyAProgramWithoutAnother) {
  const std::array given{parse_cutter("1:flat:6")};
  EXPECT_NE(find_cutters(gcode::parse_program("G1 X1 F100\nM2\n", "p.ngc"), given).find(0), nullptr);
  EXPECT_TRUE(test::contains(test::error_from([&] {
                               find_cutters(gcode::parse_program("T2 M6\nG1 X1 F100\nM2\n", "p.ngc"), given);
                             }),
                             "--tool 2:"));
}

TEST(Tools, BadFlagsAreRefused) {
  for (const char* text :
       {"1:flat", "x:flat:6", "1:flat:0", "1:flat:6:1", "1:bull:6", "1:bull:6:4", "1:v:6:180", "1:cone:6"}) {
    EXPECT_TRUE(test::contains(test::error_from([&] { parse_cutter(text); }), text));
  }
}

}  // namespace
}  // namespace trammel::stock

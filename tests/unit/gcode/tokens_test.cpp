#include "gcode/tokens.h"

#include <gtest/gtest.h>

#include "gcode/machine.h"
#include "gcode/rewriter.h"
#include "io/error.h"
#include "io/text.h"
#include "support/fuzz.h"

namespace trammel::gcode {
namespace {

std::string parts_of(std::string_view line) {
  std::vector<std::string> parts;
  for (const Token& token : tokenize(line)) {
    if (token.kind != TokenKind::space) {
      parts.emplace_back(token.text);
    }
  }
  return io::join(parts, "|");
}

TEST(Tokens, SplitWhereLinuxCncDoes) {
  EXPECT_EQ(parts_of("/N10G1x-1.5 Y 2 0.5(a;b)F#<f x>;(c\r\n"), "/|N10|G1|x-1.5|Y 2 0.5|(a;b)|F#<f x>|;(c");
  EXPECT_EQ(parts_of("X[1+[2]]Y-sin[30]Zatan[1]/[2]A##3 #4 = #5 B[1]"),
            "X[1+[2]]|Y-sin[30]|Zatan[1]/[2]|A##3|#4 = #5|B[1]");
  EXPECT_EQ(parts_of("N5 o<a> if [#1 GT 2] (why)\n"), "N5|o<a> if [#1 GT 2] (why)");
}

TEST(Tokens, GiveLiteralValuesOnly) {
  EXPECT_EQ(literal_value(tokenize("X + 1 .5")[0]), 1.5);
  EXPECT_EQ(literal_value(tokenize("X[1]")[0]), std::nullopt);
  EXPECT_EQ(code_of(tokenize("g038.2")[0], 'G'), 382);
}

TEST(Tokens, OfAnyBytesJoinToTheLine) {
  const auto join = [](const std::string& line) {
    std::string joined;
    for (const Token& token : tokenize(line)) {
      joined += token.text;
      literal_value(token);
    }
    ASSERT_EQ(joined, line);
    parse_tool_table(line, "tool.tbl", 1);
  };
  EXPECT_TRUE(
      test::survives_fuzzing({"G1 X[1+#<a>] Yatan[1]/[2] #1=-2 (c) ;d\r\n", "T1 P1 Z-3.5 D6 Q2 ;x\n"}, join));
}

TEST(Comment, IsNeverACommand) {
  EXPECT_EQ(make_comment("part (2)"), "(part [2])");
  EXPECT_EQ(make_comment(" M sg, hello"), "(-  M sg, hello)");
  EXPECT_EQ(make_comment("a\nG0 X1").find('\n'), std::string::npos);
  EXPECT_LT(make_comment(std::string(999, 'a')).size(), 250U);
}

}  // namespace
}  // namespace trammel::gcode

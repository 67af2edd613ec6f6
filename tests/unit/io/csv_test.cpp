#include "io/csv.h"

#include <random>

#include "io/text.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::io {
namespace {

using namespace std::string_literals;
using test::contains;

Csv holes(const std::string& text, Units units = Units::Millimetre) {
  return Csv::parse(text, "holes.csv", {"hole_name", "x"}, units);
}

std::string csv_refusal(const std::string& text) {
  return test::error_from([&] {
    for (const CsvRow& row : holes(text)) {
      static_cast<void>(row.length("x"));
    }
  });
}

std::string widened(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) {
    wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return wide;
}

TEST(Csv, ReadsFilesAsPeopleSaveThem) {
  const std::string clean = "hole_name,x\nA,-1.5\nB,1234.25\n";
  for (const std::string& text :
       {clean,
        "\xEF\xBB\xBF" + clean,
        "\xFF\xFE" + widened(clean, false),
        "\xFE\xFF" + widened(clean, true),
        widened(clean, false),
        replaced(clean, "\n", "\r\n"),
        replaced(clean, "\n", "\r"),
        replaced(clean, "\n", "\r\r\n"),
        clean + "\x1A",
        "hole_name;x\nA;-1,5\nB;1234,25"s,
        "hole_name\tx\nA\t-1,5\nB\t1.234,25"s,
        "hole_name x\nA  -1.5\nB\t1234.25"s,
        "\"Hole Name\",\"X\"\n\"A\",\"-1,5\"\nB,\"1,234.25\""s,
        "X , HoleName ,note\n \u22121.5 , A\n+1.23425e3,B,\"two\nlines\""s,
        "sep=;\nMessung vom 3.1.; x und y\n\nhole_name;x;;\n;;\nA;-1,5;;\nB;1 234,25\n\n"s,
        "# hole_name, x as measured\n" + clean + "# end",
        "# hole_name,x\nA,-1.5\nB,1234.25"s,
        "Pr\xFC"
        "fung\n" +
            clean,
        "hole_name,x [\u00B5m]\nA,-1500\nB,1234250"s,
        "hole_name,x_um\nA,-1500\nB,1234250"s,
        "hole_name,x\n-,(um)\nA,-1500\nB,1234250"s,
        "hole_name,x\nA,-1.5\nhole_name,x\nB,1234.25"s,
        ",hole_name,x\n0,A,-1.5\n1,B,1234.25"s}) {
    SCOPED_TRACE(printable(text));
    const Csv csv = holes(text);
    ASSERT_EQ(csv.size(), 2U);
    EXPECT_EQ(csv.rows()[0].text("hole_name"), "A");
    EXPECT_DOUBLE_EQ(csv.rows()[0].length("x"), -1.5);
    EXPECT_DOUBLE_EQ(csv.rows()[1].length("x"), 1234.25);
  }
}

TEST(Csv, AHeadingsUnitOutranksTheFlag) {
  EXPECT_DOUBLE_EQ(holes("hole_name,x\nA,2", Units::Inch).rows()[0].length("x"), 50.8);
  EXPECT_DOUBLE_EQ(holes("hole_name,x (mm)\nA,2", Units::Inch).rows()[0].length("x"), 2);
}

TEST(Csv, NamesTheLineAndTheCause) {
  for (const auto& [text, message] : {std::pair{"", "holes.csv: the file is empty"},
                                      {"hole_name,x\n", "holes.csv:1: there are no rows"},
                                      {"Title\nhole_name,y\nA,1", "holes.csv:2: there is no column \"x\""},
                                      {"hole_name,x,X\nA,1,2", "holes.csv:1: two columns"},
                                      {"hole_name,x\n\nA,1,5", "holes.csv:3: this row has more cells"},
                                      {"hole_name,x\nA,", "holes.csv:2: column \"x\" is empty"},
                                      {"hole_name,x\nA,nan", "holes.csv:2: column \"x\" holds \"nan\""},
                                      {"hole_name,x\nA,1.2.3", "not a finite number"},
                                      {"hole_name,x\nA,1 5", "not a finite number"},
                                      {"hole_name,x\nA,1e9", "past the limit"},
                                      {"hole_name,x (furlong)\nA,1", "is in \"furlong\""},
                                      {"hole_name,x\n\"A,1\nB,2", "holes.csv:2: a quotation mark"},
                                      {"hole_name,x\n#N/A,1\nB,2", "holes.csv:2: this row starts with #"},
                                      {"PK\3\4....", "workbook"}}) {
    EXPECT_TRUE(contains(csv_refusal(text), message));
  }
}

TEST(Csv, UsersTextIsNoFormulaAndReadsBack) {
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  std::mt19937 random(1);
  constexpr std::string_view letters = "=+-@'\",;#|a1 \n";
  for (int round = 0; round < 2000; ++round) {
    std::string name;
    while (name.size() < 4) {
      name += letters[random() % letters.size()];
    }
    name += "z";
    EXPECT_EQ(holes("hole_name,x\n" + csv_text(name) + ",1\n").rows().at(0).text("hole_name"), trim(name));
  }
}

TEST(Csv, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {"hole_name,x (mm)\nA,1.5\n\"B \"\"2\"\"\",\"1,234.5\"\n", "Title\r\nhole_name;x\r\n;mm\r\nA;1,5\r\n",
       "\xFF\xFE" + widened("hole_name\tx\nA\t1\n", false)},
      [](const std::string& text) { static_cast<void>(holes(text).rows()[0].length("x")); }, 3000));
}

}  // namespace
}  // namespace trammel::io

#include "io/csv.h"
#include "io/file.h"
#include "support/files.h"
#include "support/hidden_machine.h"
#include "support/run.h"

namespace trammel::test {
namespace {

TEST(IdentifyCommand, FromFilesInInchesToAModelAndAReport) {
  const io::TempDir folder;
  const HiddenMachine machine = HiddenMachine::paper_hot();
  const auto readings = probe(machine, seventeen_columns(), {{{380, 215, -250}}}, 0.0005, 1);
  folder.write("readings.csv", identify::format_readings(readings, io::Units::Inch));
  folder.write("cert.csv", identify::format_certificate(seventeen_columns(), io::Units::Millimetre));
  folder.write("points.csv", "x,y,z\n380,50,-150\n380,380,-350\n");
  const std::string summary = trammel_output({"identify", "points", "readings.csv", "--artifact=cert.csv",
                                              "-o", "m.toml", "--report", "r.html", "--json"},
                                             {folder.path()});
  EXPECT_EQ(json_number(summary, "readings"), 17);
  EXPECT_TRUE(contains(contents(folder / "r.html"), "squareness of Z to Y"));
  EXPECT_TRUE(contains(trammel_output({"model", "show", "m.toml"}, {folder.path()}), "EA0Z"));

  const io::Csv ends =
      io::Csv::parse(trammel_output({"model", "eval", "m.toml", "points.csv"}, {folder.path()}), "", {"ex"});
  const io::CsvRow& a = ends.rows()[0];
  const io::CsvRow& b = ends.rows()[1];
  EXPECT_NEAR(norm(a.point() + a.point("e") - b.point() - b.point("e")),
              norm(machine.tip(a.point()) - machine.tip(b.point())), 0.0015);
}

}  // namespace
}  // namespace trammel::test

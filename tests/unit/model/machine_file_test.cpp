#include "model/machine_file.h"

#include <gtest/gtest.h>

#include "io/file.h"
#include "io/text.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/random_model.h"
#include "support/run.h"

namespace trammel::model {
namespace {

using rt::Term;

std::string refusal_of(const std::string& text) {
  return test::error_from([&] { parse_machine(text, "m.toml"); });
}

TEST(MachineFile, OpensTheSample) {
  const MachineModel model = read_machine(test::sample_path("machine.toml"));
  EXPECT_EQ(chain_name(model.geometry.chain), "YXZ");
  EXPECT_EQ(model.geometry.tool, (Vec3{0, 0, 80}));
  EXPECT_EQ(model.machine.name, "Router 2");
  EXPECT_EQ(model.machine.home[1], -2.5);
  EXPECT_EQ(extent(model).high, (Vec3{400, 300, 0}));
  EXPECT_DOUBLE_EQ(model.curve(Term::EXX).at(300, -1), 0.011);
  EXPECT_EQ(model.source(Term::EXX), Source::Imported);
  EXPECT_EQ(model.source(Term::DriftZ), Source::Manual);
  EXPECT_EQ(model.source(Term::EYY), Source::Unseen);
  EXPECT_EQ(model.constant(Term::EC0Y).uncertainty, 2e-6);
  const Thermal thermal = model.thermal.value_or(Thermal{});
  EXPECT_EQ(thermal.uncertainty.drift.x, 0.0004);
  EXPECT_EQ(thermal.sensors[2].reference, 21.5);
  EXPECT_EQ(thermal.sensors[2].per_kelvin.expansion.x, 11e-6);
}

TEST(MachineFile, ReadsBackExactlyWhatItWrote) {
  for (const MachineModel& model :
       {test::random_model(1), read_machine(test::sample_path("machine.toml")), {}}) {
    const std::string text = format_machine(model);
    const MachineModel again = parse_machine(text, "m.toml");
    EXPECT_EQ(format_machine(again), text);
    const Conditions conditions{Vec3{1, 2, 3}, {1, -1, 1}, {25, 25, 25}};
    EXPECT_EQ(error_at(again, {120, 33, 71}, conditions), error_at(model, {120, 33, 71}, conditions));
  }
}

TEST(MachineFile, IsRefusedWhenCutAtAnyByte) {
  const std::string text = format_machine(read_machine(test::sample_path("machine.toml")));
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    ASSERT_NE(refusal_of(text.substr(0, size)), "") << size;
  }
}

TEST(MachineFile, NamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[terms.EXW]\nvalue = 1", "m.toml:2: \"EXW\" is no error term"},
      {"[terms.EXX]\npositions = [0, 9, 9]\nvalues = [0, 0, 0]",
       "m.toml:3: the positions of EXX must ascend"},
      {"[terms.EXX]\npositions = [0, 9]\nvalues = [0]", "m.toml:4: values has 1 numbers for 2 positions"},
      {"[terms.EXX]\npositions = [0]\nvalues = [nan]", "m.toml:4:"},
      {"[terms.EYX]\npositions = [0]\nvalues = [0]\nreverse = [0]", "m.toml:5: only EXX"},
      {"[terms.EC0Y]\nvalue = 32", "m.toml:3: value holds 32, beyond the limit"},
      {"[terms.EC0Y]\nvalu = 1e-5", "m.toml:3:"},
      {"[terms.EC0Y]\nvalue = 1e-5\nsource = 'unseen'", "m.toml:4: an unseen term must be zero"},
      {"[terms.EC0Y]\nvalue = 0\n[terms.ec0y]\nvalue = 0", "EC0Y is given twice"},
      {"chain = 'XXZ'\n[terms]", "m.toml:2: chain is"},
      {"[terms]\n[measured]\nlow = [0, 0, 1]\nhigh = [1, 1, 0]", "m.toml:5: high lies below low"},
      {"[[thermal.sensors]]\ninput = -1\nreference = 20", "m.toml:3: input must be 0 to 7"},
      {"kind = 'probe'\n[terms]", "m.toml:2:"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(test::contains(refusal_of("format = 1\n" + text), message));
  }
  EXPECT_TRUE(test::contains(refusal_of("format = 2\n[terms]"), "newer"));
}

TEST(MachineFile, WritesNothingThatItCouldNotRead) {
  const io::TempDir folder;
  EXPECT_TRUE(
      test::contains(test::error_from([&] { write_machine(folder / "m.toml", test::random_model(1, 171)); }),
                     "1026 positions; the limit is 1024"));
  EXPECT_FALSE(std::filesystem::exists(folder / "m.toml"));
}

TEST(MachineFile, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {test::contents(test::sample_path("machine.toml"))}, [](const std::string& text) {
        EXPECT_TRUE(is_finite(error_at(parse_machine(text, "m.toml"), {10, 20, 30})));
      }));
}

}  // namespace
}  // namespace trammel::model

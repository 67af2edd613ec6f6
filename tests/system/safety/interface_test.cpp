#include <gtest/gtest.h>

#include <future>

#include "io/file.h"
#include "support/files.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {
namespace {

TEST(BesideAnInterface, EachProgramRunsOnceThoughTheModeIsChangedAsTheLastOneEnds) {
  Rig rig(quick_perfect_mill());
  const std::filesystem::path program = rig.simulation.folder() / "count.ngc";
  const std::filesystem::path end = rig.simulation.folder() / "end";
  io::write_atomic(program, "G4 P0.03\n#100 = [#100 + 1]\nM68 E0 Q#100\nG4 P0.01\nM2\n");
  auto axis = std::async(std::launch::async, [&] {
    return io::run_process({"/usr/bin/python3", source_path("tests/system/safety/axis_habit.py"), end});
  });
  constexpr int runs = 60;
  EXPECT_EQ(error_from([&] {
              for (int run = 0; run < runs; ++run) {
                rig.controller.run(program, machine::Seconds(60));
              }
            }),
            "");
  io::write_atomic(end, "");
  EXPECT_GT(std::stoi(axis.get().out), 0);
  EXPECT_EQ(rig.hal.get("motion.analog-out-00"), runs);
}

}  // namespace
}  // namespace trammel::test

#include <gtest/gtest.h>

#include "machine/volcomp_table.h"
#include "support/files.h"
#include "support/run.h"
#include "testbed.h"

namespace trammel::test {
namespace {

TEST(StartUp, PutsTheStoredTableBackAndStopsAtADamagedOne) {
  Testbed bed;
  const auto miss = [&bed](double scale) {
    bed.settle();
    return norm(bed.slides() + known_error(bed.slides(), 0, scale) - bed.commanded());
  };
  bed.load(known_table(1));
  bed.load(known_table(2));
  bed.load(known_table(2));
  bed.restart();
  EXPECT_LT(miss(2), 1e-8);
  trammel_output({"rollback"});
  EXPECT_LT(miss(1), 1e-8);
  trammel_output({"load", "--clear"});
  EXPECT_LT(miss(0), 1e-8);
  EXPECT_FALSE(bed.hal().get_bit("volcomp.0.table-loaded"));
  trammel_output({"rollback"});
  EXPECT_LT(miss(1), 1e-8);
  EXPECT_TRUE(bed.ran_smoothly());

  io::write_atomic(machine::table_state(machine::volcomp_tables()).current.copy, known_table(3));
  EXPECT_TRUE(contains(error_from([&bed] { bed.restart(); }), "damaged or edited"));
}

TEST(StartUp, OpensAStoreOfFormat1) {
  Testbed bed;
  io::make_folder(bed.store());
  std::filesystem::copy(sample_path("trammel-tables/volcomp.0"), bed.store(),
                        std::filesystem::copy_options::recursive);
  bed.restart();
  EXPECT_EQ(bed.hal().get("volcomp.0.table-id"), 3645954892.0);
  trammel_output({"rollback"});
  bed.settle();
  EXPECT_NEAR(bed.offset().z, -0.1, 1e-9);
}

}  // namespace
}  // namespace trammel::test

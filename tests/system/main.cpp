// Every system test runs in a sandbox, so none can reach a LinuxCNC that is already running.

#include <gtest/gtest.h>

#include <cstdio>

#include "io/error.h"
#include "machine/sandbox.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  try {
    if (!GTEST_FLAG_GET(list_tests)) {
      trammel::machine::enter_sandbox();
    }
  } catch (const trammel::io::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return RUN_ALL_TESTS();
}

#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

namespace trammel::test {

// Gives `parse` seeded mutations of the samples. Each must be read, or refused with io::Error, and both must
// happen. TRAMMEL_FUZZ_ROUNDS and TRAMMEL_FUZZ_SEED in the environment ask for a longer or another run.
//
//   EXPECT_TRUE(survives_fuzzing({sample}, [](const std::string& text) { parse_apt(text, "x.apt"); }));
testing::AssertionResult survives_fuzzing(const std::vector<std::string>& samples,
                                          const std::function<void(const std::string&)>& parse,
                                          int rounds = 1000);

}  // namespace trammel::test

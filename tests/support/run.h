#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/process.h"

namespace trammel::test {

// The built program, as a user runs it.
io::ProcessResult run_trammel(std::vector<std::string> arguments, const io::ProcessOptions& options = {});
// Its standard output. Throws, with its standard error, unless it succeeds.
std::string trammel_output(std::vector<std::string> arguments, const io::ProcessOptions& options = {});

// From a --json summary. `key` is "A", or a path such as "before/worst" or "rows/0/x". They throw if it is
// missing. A boolean is 0 or 1.
double json_number(const std::string& json, const std::string& key);
std::string json_text(const std::string& json, const std::string& key);

// The message of the io::Error that `action` throws; empty if it throws none.
std::string error_from(const std::function<void()>& action);

// EXPECT_TRUE(contains(result.err, "readings.csv:14")) shows the text when it fails.
testing::AssertionResult contains(std::string_view text, std::string_view part);

}  // namespace trammel::test

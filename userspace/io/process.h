#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace trammel::io {

struct ProcessOptions {
  std::filesystem::path folder{};          // to run in; by default the current one
  std::vector<std::string> environment{};  // NAME=value, on top of this process's
  std::string input{};
  std::chrono::seconds timeout{600};
};

struct ProcessResult {
  int status = 0;  // 128 + N if signal N ended it
  std::string out;
  std::string err;
};

// From what waitpid() gives: the exit status, or 128 + N if signal N ended the process.
int shell_status(int wait_status);

// Runs a program from the PATH to its end. No shell sees the arguments. Throws Error if it cannot be
// started or outlasts the timeout.
ProcessResult run_process(const std::vector<std::string>& arguments, const ProcessOptions& options = {});

}  // namespace trammel::io

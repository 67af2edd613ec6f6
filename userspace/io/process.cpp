#include "io/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <thread>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::io {
namespace {

constexpr std::size_t max_output_bytes = 1U << 30U;

std::vector<std::string> environment_with(std::vector<std::string> settings) {
  const std::vector<std::string> added = settings;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting = *entry;
    const std::string_view name = setting.substr(0, setting.find('=') + 1);
    if (std::none_of(added.begin(), added.end(),
                     [&](const std::string& other) { return other.starts_with(name); })) {
      settings.emplace_back(setting);
    }
  }
  return settings;
}

std::vector<char*> c_strings(const std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  std::transform(texts.begin(), texts.end(), pointers.begin(),
                 [](const std::string& text) { return const_cast<char*>(text.c_str()); });
  return pointers;
}

int wait_for_exit(pid_t child, const std::string& name, std::chrono::seconds timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  int status = 0;
  for (pid_t ended = 0; (ended = ::waitpid(child, &status, WNOHANG)) != child;) {
    if (ended < 0 && errno != EINTR) {
      fail("cannot wait for {}: {}", name, system_reason());
    }
    if (std::chrono::steady_clock::now() > deadline) {
      ::kill(child, SIGKILL);
      ::waitpid(child, &status, 0);
      fail("{} did not end within {} s", name, timeout.count());
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return shell_status(status);
}

}  // namespace

// The streams are files, not pipes: a daemon that the program leaves running then keeps nobody waiting.
int shell_status(int wait_status) {
  return WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : 128 + WTERMSIG(wait_status);
}

ProcessResult run_process(const std::vector<std::string>& arguments, const ProcessOptions& options) {
  const TempDir streams;
  const std::filesystem::path in = streams.write("in", options.input);
  const std::filesystem::path out = streams.write("out", "");
  const std::filesystem::path err = streams.write("err", "");
  const std::vector<std::string> environment = environment_with(options.environment);
  const std::string name = printable(arguments.at(0));

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, in.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY | O_APPEND, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_APPEND, 0);
  if (!options.folder.empty()) {
    posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());
  }
  pid_t child = 0;
  const int failure = posix_spawnp(&child, arguments[0].c_str(), &actions, nullptr,
                                   c_strings(arguments).data(), c_strings(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    errno = failure;
    fail("cannot run {}: {}", name, system_reason());
  }
  const int status = wait_for_exit(child, name, options.timeout);
  return {status, read_bytes(out, max_output_bytes), read_bytes(err, max_output_bytes)};
}

}  // namespace trammel::io

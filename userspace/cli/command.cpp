#include "cli/command.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::cli {

std::vector<CommandEntry>& commands() {
  static std::vector<CommandEntry> all;
  return all;
}

void Context::print(const Summary& summary) const {
  write(json_ ? summary.to_json(units_) : summary.to_text(units_));
}

void Context::write(std::string_view text) const {
  end_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    io::fail("cannot write to standard output: {}", io::system_reason());
  }
}

void Context::note(std::string_view message) const {
  end_progress();
  for (const std::string_view line : io::split_lines(message)) {
    std::fputs((io::printable(line) + "\n").c_str(), stderr);
  }
}

void Context::warn(std::string_view message) const { note("warning: " + std::string(message)); }

void Context::warn(const std::vector<std::string>& messages) const {
  for (const std::string& message : messages) {
    warn(message);
  }
}

void Context::progress(std::string_view what, double fraction) const {
  const double now =
      std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  if (progress_due_ < 0) {
    progress_due_ = now + 0.5;
  }
  if (now < progress_due_) {
    return;
  }
  const bool terminal = ::isatty(STDERR_FILENO) != 0;
  const std::string line =
      fmt::format("{}: {:.0f}%", io::printable(what), 100 * std::clamp(fraction, 0.0, 1.0));
  std::fputs((terminal ? "\r" + line + "\033[K" : line + "\n").c_str(), stderr);
  progress_shown_ = terminal;
  progress_due_ = now + (terminal ? 0.1 : 10);
}

void Context::end_progress() const {
  if (std::exchange(progress_shown_, false)) {
    std::fputs("\r\033[K", stderr);
  }
}

}  // namespace trammel::cli

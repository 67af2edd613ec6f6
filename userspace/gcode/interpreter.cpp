#include "gcode/interpreter.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>

#include "io/error.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/paths.h"
#include "io/text.h"

namespace trammel::gcode {
namespace {

// Not io::write_atomic: these files need not reach the disk.
void write_scratch(const std::filesystem::path& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  file.close();
  if (!file) {
    io::fail("cannot write {}: {}. Make room there, or set TMPDIR.", path.string(), io::system_reason());
  }
}

template <class Value>
std::string_view bytes_of(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// The machine's settings, less those that would write outside `folder`, and with M428 to M430 defined.
void write_settings(const Machine& machine, const io::TempDir& folder) {
  io::Ini ini = io::Ini::parse(machine.ini_text, machine.ini.string());
  ini.erase("RS274NGC", "LOG_FILE");
  ini.erase("EMCIO", "RANDOM_TOOLCHANGER");
  const std::string remaps = io::upper(io::join(ini.all("RS274NGC", "REMAP"), "\n"));
  for (const std::string_view code : {"M428", "M429", "M430"}) {
    if (remaps.find(code) == std::string::npos) {
      ini.add("RS274NGC", "REMAP", fmt::format("{} modalgroup=10 ngc=trammel_switch", code));
    }
  }
  write_scratch(folder / "trammel_switch.ngc", "o<trammel_switch> sub\no<trammel_switch> endsub\nM2\n");
  // The search path holds only ten folders, so the wizards' root is the better place while it is free.
  const std::string here = absolute(folder.path());
  if (ini.text("WIZARD", "WIZARD_ROOT")) {
    ini.set("RS274NGC", "SUBROUTINE_PATH",
            ini.text("RS274NGC", "SUBROUTINE_PATH").value_or(".") + ":" + here);
  } else {
    ini.set("WIZARD", "WIZARD_ROOT", here);
  }
  write_scratch(folder / protocol::ini_file, ini.flattened());
  write_scratch(folder / protocol::parameter_file, machine.parameters);
}

void write_job(std::string_view text, const ReadOptions& options, protocol::Pass pass,
               const io::TempDir& folder) {
  const Machine& machine = options.machine;
  const auto lines = static_cast<std::size_t>(std::ranges::count(text, '\n'));
  std::string job(bytes_of(protocol::Job{machine.unit, lines + options.max_repeats, machine.axes, pass,
                                         machine.ini.empty(), machine.runs_python}));
  for (const Tool& tool : machine.tools) {
    job += bytes_of(protocol::ToolEntry{tool.number, tool.pocket, tool.orientation, tool.offset,
                                        tool.diameter, tool.front_angle, tool.back_angle});
  }
  write_scratch(folder / protocol::job_file, job);
  write_scratch(folder / protocol::program_file, text);
  write_settings(machine, folder);
}

/// The running interpreter, and the records that it sends.
class InterpreterProcess {
 public:
  explicit InterpreterProcess(std::vector<std::string> arguments) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      io::fail("cannot start LinuxCNC's interpreter: {}", io::system_reason());
    }
    results_ = io::Descriptor(ends[0]);
    const io::Descriptor sender(ends[1]);
    fcntl(sender.get(), F_SETPIPE_SZ, 1 << 20);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, sender.get(), protocol::result_descriptor);
    for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
      posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
    }
    std::vector<char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), [](std::string& word) { return word.data(); });
    errno = posix_spawn(&pid_, pointers[0], &actions, nullptr, pointers.data(), environ);
    const bool started = errno == 0;
    const std::string reason = io::system_reason();
    posix_spawn_file_actions_destroy(&actions);
    if (!started) {
      io::fail("cannot start {}: {}", arguments[0], reason);
    }
  }
  InterpreterProcess(const InterpreterProcess&) = delete;
  InterpreterProcess& operator=(const InterpreterProcess&) = delete;
  InterpreterProcess(InterpreterProcess&&) = delete;
  InterpreterProcess& operator=(InterpreterProcess&&) = delete;

  ~InterpreterProcess() {
    if (pid_ > 0) {
      kill(pid_, SIGKILL);
      wait();
    }
  }

  /// False when the process has ended.
  template <class Value>
  bool read(Value& value) {
    while (filled_ - taken_ < sizeof value) {
      std::memmove(buffer_.data(), buffer_.data() + taken_, filled_ - taken_);
      filled_ -= std::exchange(taken_, 0);
      const ssize_t count = ::read(results_.get(), buffer_.data() + filled_, buffer_.size() - filled_);
      if (count == 0 || (count < 0 && errno != EINTR)) {
        return false;
      }
      filled_ += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
    std::memcpy(static_cast<void*>(&value), buffer_.data() + taken_, sizeof value);
    taken_ += sizeof value;
    return true;
  }

  /// Why it ended before its last record.
  std::string failure() {
    const int status = wait();
    if (WIFEXITED(status) && WEXITSTATUS(status) == protocol::stuck_status) {
      return "LinuxCNC's interpreter never finishes a block after this one. Check the cycle that follows.";
    }
    return WIFSIGNALED(status)
               ? fmt::format("LinuxCNC's interpreter crashed after this block ({})",
                             strsignal(WTERMSIG(status)))
               : fmt::format("LinuxCNC's interpreter ended with status {}", WEXITSTATUS(status));
  }

 private:
  int wait() {
    int status = 0;
    while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
    }
    pid_ = 0;
    return status;
  }

  pid_t pid_ = 0;
  io::Descriptor results_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
  std::size_t filled_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace

Interpretation interpret(std::string_view text, const ReadOptions& options, protocol::Pass pass,
                         const MoveSink& sink) {
  const io::TempDir folder;
  write_job(text, options, pass, folder);
  const Machine& machine = options.machine;
  const std::filesystem::path home =
      machine.ini.empty() ? options.subroutine_folder : machine.ini.parent_path();
  InterpreterProcess process({io::module_dir().parent_path() / "trammel-interpreter", absolute(folder.path()),
                              home.empty() ? folder.path() : home, machine.startup_code});

  using protocol::Record;
  Interpretation result;
  Move move;
  for (Record record{}; process.read(record);) {
    if (record == Record::move) {
      int own_line = 0;
      if (process.read(move) && process.read(own_line)) {
        sink(move, result.states.at(move.state), own_line);
      }
    } else if (record == Record::state) {
      process.read(result.states.emplace_back());
    } else if (record == Record::note) {
      process.read(result.notes.emplace_back());
    } else if (protocol::Message message; record == Record::block && process.read(message)) {
      result.blocks.append(message.text.data()).append("\n");
    } else if (record == Record::error && process.read(message)) {
      result.error = io::printable(io::trim(message.text.data()));
      result.error_line = message.line;
      return result;
    } else if (process.read(result.ending)) {
      return result;
    }
  }
  result.error = process.failure();
  result.error_line = move.line;
  return result;
}

}  // namespace trammel::gcode

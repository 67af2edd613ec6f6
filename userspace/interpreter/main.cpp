// Feeds one program to LinuxCNC's interpreter, block by block. See gcode/protocol.h.
#include <fmt/core.h>
#include <sys/time.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <interp_base.hh>
#include <interp_return.hh>

#include "interpreter/recorder.h"
#include "interpreter/tools.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::interpreter {
namespace {

namespace protocol = gcode::protocol;

volatile std::sig_atomic_t made_progress = 0;

/// A lathe cycle can spin inside the interpreter for ever.
void watch_progress() {
  std::signal(SIGVTALRM, [](int) {
    if (made_progress == 0) {
      _exit(protocol::stuck_status);
    }
    made_progress = 0;
  });
  const itimerval period{{5, 0}, {5, 0}};
  setitimer(ITIMER_VIRTUAL, &period, nullptr);
}

bool load_job(const std::filesystem::path& folder) {
  FILE* file = std::fopen((folder / protocol::job_file).c_str(), "rb");
  if (file == nullptr) {
    return false;
  }
  const bool complete = std::fread(&recorder().job, sizeof(protocol::Job), 1, file) == 1;
  for (protocol::ToolEntry tool; std::fread(&tool, sizeof tool, 1, file) == 1;) {
    add_tool(tool);
  }
  std::fclose(file);
  recorder().parameter_file = folder / protocol::parameter_file;
  recorder().state.inches = recorder().job.unit > 25;
  setenv("INI_FILE_NAME", (folder / protocol::ini_file).c_str(), 1);
  setenv("PYTHONDONTWRITEBYTECODE", "1", 1);
  return complete;
}

class Session {
 public:
  explicit Session(std::string program) : program_(std::move(program)) {
    recorder().in_external_code = [this] { return interp_.call_level() > level_ || !in_main_file(); };
  }

  [[noreturn]] void run(const char* startup_code) {
    if (const int status = interp_.init(); status > INTERP_MIN_ERROR) {
      recorder().fail("LinuxCNC's interpreter rejects the machine's settings: " + reason(status));
    }
    if (const int status = *startup_code != 0 ? interp_.execute(startup_code) : 0;
        status > INTERP_MIN_ERROR) {
      recorder().note("the machine's RS274NGC_STARTUP_CODE fails: " + reason(status));
    }
    check(interp_.open(program_.c_str()));
    const bool percent = interp_.sequence_number() > 0;
    for (std::uint64_t step = 0; step <= recorder().job.max_steps; ++step) {
      made_progress = 1;
      if (!read_block()) {
        check(interp_.execute("M2"));  // as the mended program will
        recorder().finish(true, percent);
      }
      if (at_end_) {
        recorder().send_block("%");
      }
      if (at_end_ || execute_block() == INTERP_EXIT) {
        recorder().finish(false, false);
      }
    }
    recorder().fail(
        fmt::format("the program seems endless: it has run {} blocks. Check the loop here; inputs and HAL "
                    "pins read as 0.",
                    recorder().job.max_steps));
  }

 private:
  [[nodiscard]] std::string file_name() const {
    std::array<char, 4096> name{};
    return interp_.file_name(name.data(), name.size());
  }

  [[nodiscard]] bool in_main_file() const { return interp_.call_level() == 0 || file_name() == program_; }

  [[nodiscard]] std::string reason(int status) const {
    std::array<char, 512> text{};
    const std::string given = interp_.error_text(status, text.data(), text.size());
    return given.empty() ? "LinuxCNC rejects this" : io::replaced(given, program_, "the program");
  }

  void check(int status) const {
    if (status > INTERP_MIN_ERROR) {
      recorder().fail(other_file_.empty()
                          ? reason(status)
                          : fmt::format("in {}:{}: {}", other_file_, own_line_, reason(status)));
    }
  }

  /// False if the file ends before the program does.
  bool read_block() {
    level_ = interp_.call_level();
    own_line_ = interp_.sequence_number() + 1;
    other_file_ = in_main_file() ? "" : file_name();
    if (other_file_.empty()) {
      recorder().begin_line(own_line_);
    }
    const int status = interp_.read();
    at_end_ = status == INTERP_ENDFILE;
    if (status > INTERP_MIN_ERROR && level_ == 0 &&
        reason(status).starts_with("File ended with no percent")) {
      return false;
    }
    tokenize(interp_.line_text(text_.data(), text_.size()), tokens_);
    block_ = describe(tokens_);
    recorder().begin_block(block_, other_file_.empty());
    check(status);
    return true;
  }

  int execute_block() {
    if (recorder().job.pass == protocol::Pass::unrolled && remap_level_ < 0) {
      send_as_numbers();
    }
    if (block_.compensation >= 0 && recorder().job.pass != protocol::Pass::compensated &&
        !recorder().compensating) {
      return execute_uncompensated();
    }
    return execute_as_read();
  }

  int execute_as_read() {
    // What a kinematics switch does to HAL is no event: a joint-space program does without it.
    const bool switching = block_.kinematics_code != 0 && switch_level_ < 0;
    recorder().muted = switching || switch_level_ >= 0;
    const int status = interp_.execute();
    check(status);
    if (switching && interp_.call_level() > level_) {
      recorder().state.kinematics_code = block_.kinematics_code;
      switch_level_ = level_;
    } else if (interp_.call_level() <= switch_level_) {
      switch_level_ = -1;
    }
    if (remap_level_ < 0 && interp_.call_level() > level_ && !block_.steers) {
      remap_level_ = level_;
    } else if (interp_.call_level() <= remap_level_) {
      remap_level_ = -1;
    }
    return status;
  }

  /// The value of an expression, as the interpreter works it out; nothing while it is skipping blocks. A
  /// dwell hands it over, as that changes no mode. The block in hand has to be read again afterwards.
  std::optional<double> evaluate(std::string_view value) {
    constexpr double bias = 1e6;  // a dwell cannot be negative
    recorder().muted = true;
    recorder().last_dwell = -1;
    check(interp_.read(fmt::format("G4 P[{} + {}]", bias, value).c_str()));
    check(interp_.execute());
    const double dwell = recorder().last_dwell;
    return dwell < 0 ? std::nullopt : std::optional(std::round((dwell - bias) * 1e9) / 1e9);
  }

  void send_as_numbers() {
    if (block_.steers) {
      return;
    }
    if (evaluate("0")) {
      std::string text;
      for (const gcode::Token& token : tokens_) {
        const bool assigns = token.kind == gcode::TokenKind::assignment;
        if (assigns || (token.kind == gcode::TokenKind::word && !literal_value(token))) {
          const std::size_t value = assigns ? token.text.find('=') + 1 : 1;
          const bool indirect = token.text.substr(1, value - 1).find_first_of("#[") != std::string_view::npos;
          text += indirect ? ""
                           : std::string(token.text.substr(0, value)) +
                                 io::trimmed(evaluate(token.text.substr(value)).value_or(0), 9);
        } else {
          text += token.text;
        }
      }
      recorder().send_block(text);
    }
    check(interp_.read(text_.data()));
  }

  /// Runs a block that has G41 or G42 with a cutter of no size, so that the programmed path comes out.
  int execute_uncompensated() {
    const bool dynamic = block_.compensation % 10 == 1;
    std::string text;
    std::optional<double> d_word;
    std::optional<double> l_word;
    for (const gcode::Token& token : tokens_) {
      if (token.letter == 'D' || (token.letter == 'L' && dynamic)) {
        (token.letter == 'D' ? d_word : l_word) = evaluate(token.text.substr(1));
      } else {
        text += code_of(token, 'G') == block_.compensation ? "G41.1D0" : token.text;
      }
    }
    const bool runs = evaluate("0").has_value();
    Compensation& compensation = recorder().compensation;
    if (runs) {
      compensation = cutter(dynamic, d_word, l_word);
    }
    check(interp_.read(text.c_str()));
    return execute_as_read();
  }

  [[nodiscard]] Compensation cutter(bool dynamic, std::optional<double> d_word,
                                    std::optional<double> l_word) const {
    double diameter = d_word.value_or(0) * recorder().unit();
    auto orientation = static_cast<int>(l_word.value_or(0));
    if (!dynamic) {
      const auto tool =
          tool_entry(d_word ? std::optional(static_cast<int>(std::lround(*d_word))) : std::nullopt);
      if (!tool) {
        recorder().fail(fmt::format("tool {} is not in the tool table", d_word.value_or(0)));
      }
      diameter = tool->diameter;
      orientation = tool->orientation;
    } else if (!d_word) {
      recorder().fail("G41.1 and G42.1 need a D word");
    }
    const bool left = (block_.compensation < 420) == (diameter >= 0);
    return {left ? gcode::Side::left : gcode::Side::right, other_file_.empty() ? own_line_ : -1,
            std::abs(diameter) / 2, orientation};
  }

  InterpBase& interp_ = *makeInterp();  // lives as long as the process
  std::string program_;
  std::string other_file_;  // that the block comes from; empty for the program's own
  std::array<char, 256> text_{};
  std::vector<gcode::Token> tokens_;
  Block block_{};
  int own_line_ = 0;
  int level_ = 0;          // of calls, when the block was read
  int switch_level_ = -1;  // at which a kinematics switch was called, while it runs
  int remap_level_ = -1;   // likewise, for any remap
  bool at_end_ = false;
};

}  // namespace
}  // namespace trammel::interpreter

int main(int argc, char** argv) {
  namespace interpreter = trammel::interpreter;
  if (argc != 4 || !interpreter::load_job(argv[1]) || chdir(argv[2]) != 0) {
    std::fputs("This program is started by trammel.\n", stderr);
    return 2;
  }
  interpreter::watch_progress();
  interpreter::Session(std::filesystem::path(argv[1]) / trammel::gcode::protocol::program_file).run(argv[3]);
}

#ifdef __SANITIZE_ADDRESS__
// LinuxCNC's G70 deletes an object through a base that has no virtual destructor.
extern "C" const char* __asan_default_options() { return "new_delete_type_mismatch=0"; }
#endif

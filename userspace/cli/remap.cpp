// The steps that the M-codes in configs/remaps take outside the interpreter. Each runs in the INI file's
// folder while a program waits for it, so none may send LinuxCNC a command.

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "cli/probe_options.h"
#include "cli/table_components.h"
#include "cycles/write.h"
#include "gcode/tokens.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/paths.h"
#include "io/process.h"
#include "io/text.h"
#include "turning/run.h"
#include "wiring/remaps.h"

namespace trammel::cli {
namespace {

class RemapStep : public Command {
  using Words = std::vector<std::string>;

  void declare(Options& options) override {
    options.add("STEP", step_, "What to do")
        .required()
        .one_of({"off", "on", "thermal-prepare", "thermal-finish", "probe-prepare", "probe-finish",
                 "turn-prepare", "turn-finish"});
    options.add("NUMBER", number_, "Which component, or which finishing program").between(0, 9999);
  }

  int run(Context& /*context*/) override {
    try {
      take_step();
    } catch (const std::exception& error) {
      controller_.emplace().tell_operator(
          {machine::Message::Kind::error, fmt::format("{}: {}", code(), error.what())});
      throw;
    }
    return 0;
  }

  // As this machine numbers it.
  [[nodiscard]] std::string code() const {
    const int usual = step_.starts_with("thermal") ? 521
                      : step_.starts_with("probe") ? 522
                      : step_.starts_with("turn")  ? 523
                                                   : 520;
    for (const std::string& line : ini_.all("RS274NGC", "REMAP")) {
      const std::vector<std::string_view> words = io::split_words(line);
      if (std::ranges::count(words, fmt::format("ngc=trammel_m{}", usual)) != 0) {
        return std::string(words.front());
      }
    }
    return fmt::format("M{}", usual);
  }

  void take_step() {
    status_ = controller_.emplace().status();
    const char* ini = std::getenv("INI_FILE_NAME");
    ini_ = io::Ini::read(ini != nullptr ? Path(ini) : status_.ini);
    std::filesystem::current_path(ini_.folder());
    if (step_ == "on" || step_ == "off") {
      switch_compensation(step_ == "on");
    } else if (step_ == "thermal-prepare") {
      require_probe_in_spindle(status_, "probe-tool");
      trammel({"thermal", "refresh", "--subroutine", "trammel_thermal.ngc"}, ini_words("THERMAL_REFRESH"));
    } else if (step_ == "thermal-finish") {
      report(
          trammel({"thermal", "refresh", "--from-log", "trammel_thermal.log"}, ini_words("THERMAL_REFRESH")),
          {"event", "jump"});
    } else if (step_ == "probe-prepare") {
      if (!probe_map_in_force() &&
          ini_.text("TRAMMEL", "PROBE_CHECK").value_or("").find("--at") == std::string::npos) {
        io::fail("the probe has no map yet. Calibrate it first, with `trammel probe calibrate`");
      }
      trammel({"probe", "check", "--subroutine", "trammel_probe_check.ngc"}, ini_words("PROBE_CHECK"));
    } else if (step_ == "probe-finish") {
      report(trammel({"probe", "check", "--from-log", "trammel_probe_check.log"}, ini_words("PROBE_CHECK")),
             {"form", "passed"});
    } else if (step_ == "turn-prepare") {
      prepare_scan();
    } else {
      correct_finishing();
    }
  }

  void switch_compensation(bool on) const {
    const machine::HalClient hal;
    std::vector<TableInstance> instances = running_instances({});
    const std::string_view only = number_ == 1 ? "volcomp" : "lobecomp";
    std::erase_if(instances, [&](const TableInstance& each) {
      return number_ != 0 && each.kind().format.component != only;
    });
    if (instances.empty()) {
      io::fail("{} is not loaded", only);
    }
    for (const TableInstance& instance : instances) {
      hal.set(instance.name + ".enable", on ? 1 : 0);
    }
    for (const TableInstance& instance : instances) {
      await_switch(hal, instance.name, on);
    }
  }

  // The offset blends in or out, and the program's next move must find it done.
  static void await_switch(const machine::HalClient& hal, const std::string& instance, bool on) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point began = Clock::now();
    for (int in_a_row = 0; in_a_row < 3;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      if (hal.get_bit(instance + ".enable") != on) {
        io::fail("something else drives {}.enable, so it cannot be switched from a program", instance);
      }
      // lobecomp has nothing to blend, and is active only with a mapped probe in the spindle.
      const bool blends = hal.has(instance + ".settled");
      const bool switched = !blends || hal.get_bit(instance + ".active") == on;
      const bool settled = !blends || hal.get_bit(instance + ".settled");
      in_a_row = switched && settled ? in_a_row + 1 : 0;
      if (Clock::now() - began > std::chrono::seconds(switched ? 120 : 3)) {
        io::fail("{} did not switch {}; `trammel status` shows why", instance, on ? "on" : "off");
      }
    }
  }

  void prepare_scan() {
    const Path finishing = find_finishing();
    // Not removed: LinuxCNC crashes if an abort takes it back to a file that has gone.
    io::write_atomic(finishing_subroutine,
                     "o<trammel_finish> sub\n(ABORT,M523 has no corrected pass)\no<trammel_finish> endsub\n");
    if (!turning::states_its_modes(gcode::read_program(finishing, {gcode::read_machine(ini_.name())}))) {
      io::fail_at({finishing.filename().string()}, "it must state G7 or G8, and G20 or G21");
    }
    io::make_folder(records);
    trammel({"turn", "plan", finishing.string(), "--ini", ini_.name(), "-o", record("plan.ngc")},
            comment_words(finishing, "plan"));
    const turning::ScanProgram program = read_plan();
    if (program.plan.settings.tool == 0) {
      io::fail_at({finishing.filename().string()},
                  "name the gauge in a comment such as (turn plan --tool 9)");
    }
    if (program.plan.settings.mode == turning::ScanMode::probe) {
      io::write_atomic("trammel_touches.ngc",
                       cycles::write_subroutine(turning::probing_cycle(program.plan), {.log = program.log},
                                                "trammel_touches"));
    }
    io::write_atomic("trammel_scan.ngc",
                     turning::write_scan_subroutine(program.plan, "trammel_scan", "trammel_touches",
                                                    fmt::format("o<trammel_step> call [8] [{}]", number_)));
    turning::begin_scan(status_, program, gaugescan());
  }

  void correct_finishing() {
    const turning::Measured measured = turning::end_scan(status_, read_plan(), gaugescan());
    io::write_atomic(record("scan.csv"), turning::scan_csv(measured.scan, io::Units::Millimetre));
    const Path finishing = find_finishing();
    report(trammel({"turn", "correct", finishing.string(), "--ini", ini_.name(), "--scan", record("scan.csv"),
                    "--report", record("report.html"), "--subroutine", "-o", finishing_subroutine},
                   comment_words(finishing, "correct")),
           {});
    for (const std::string& note : measured.notes) {
      tell(note);
    }
  }

  void tell(std::string_view text) {
    controller_->tell_operator({machine::Message::Kind::text, fmt::format("{}: {}", code(), text)});
  }

  // Passes on a command's warnings. An operator who typed the code also gets these rows of its summary.
  void report(const io::ProcessResult& result, const Words& rows) {
    constexpr std::string_view warning = "warning: ";
    for (const std::string_view line : io::split_lines(result.err)) {
      if (line.starts_with(warning)) {
        tell(shortened(line.substr(warning.size())));
      }
    }
    Words shown;
    for (const std::string_view line : io::split_lines(result.out)) {
      const std::size_t gap = line.find("  ");
      if (gap != std::string_view::npos && std::ranges::count(rows, line.substr(0, gap)) != 0) {
        shown.push_back(fmt::format("{}: {}", line.substr(0, gap), io::trim(line.substr(gap))));
      }
    }
    if (!shown.empty() && status_.mode == machine::TaskMode::mdi) {
      tell(io::join(shown, ", "));
    }
  }

  // Where LinuxCNC would look for a subroutine.
  [[nodiscard]] Path find_finishing() const {
    const std::string name = fmt::format("finish-{}.ngc", number_);
    std::vector<Path> folders{ini_.folder(), ini_.path("DISPLAY", "PROGRAM_PREFIX").value_or(ini_.folder())};
    std::ranges::copy(wiring::folders_of(ini_, "SUBROUTINE_PATH"), std::back_inserter(folders));
    for (const Path& folder : folders) {
      if (std::filesystem::exists(folder / name)) {
        return folder / name;
      }
    }
    io::fail("there is no {} beside the INI file, in PROGRAM_PREFIX or in SUBROUTINE_PATH", name);
  }

  [[nodiscard]] std::string record(const char* name) const {
    return fmt::format("{}/{}-{}", records, number_, name);
  }

  [[nodiscard]] turning::ScanProgram read_plan() const {
    return turning::read_scan_program(io::read_text(record("plan.ngc")), record("plan.ngc"));
  }

  [[nodiscard]] std::string gaugescan() const {
    return ini_.text("TRAMMEL", "GAUGESCAN").value_or("gaugescan.0");
  }

  [[nodiscard]] Words ini_words(const char* key) const {
    const std::string text = ini_.text("TRAMMEL", key).value_or("");
    const std::vector<std::string_view> words = io::split_words(text);
    return {words.begin(), words.end()};
  }

  // From the comments that begin "turn COMMAND --".
  static Words comment_words(const Path& program, std::string_view command) {
    const std::string text = io::read_text(program);
    Words found;
    for (const std::string_view line : io::split_lines(text)) {
      for (const gcode::Token& token : gcode::tokenize(line)) {
        const auto words =
            io::split_words(token.kind == gcode::TokenKind::comment ? gcode::comment_text(token) : "");
        if (words.size() > 2 && words[0] == "turn" && words[1] == command && words[2].starts_with("--")) {
          found.insert(found.end(), words.begin() + 2, words.end());
        }
      }
    }
    return found;
  }

  // Its error becomes this step's.
  static io::ProcessResult trammel(Words words, const Words& more) {
    words.insert(words.begin(), io::program_path().string());
    words.insert(words.end(), more.begin(), more.end());
    io::ProcessResult result = io::run_process(words);
    if (result.status == 0) {
      return result;
    }
    std::string_view cause = "it was stopped";
    for (const std::string_view line : io::split_lines(result.err)) {
      if (line.starts_with("error: ") || line.starts_with("trammel: ")) {
        cause = line.substr(line.find(' ') + 1);
      }
    }
    io::fail("{}", shortened(cause));
  }

  // The operator's interface shows only a few lines.
  static std::string shortened(std::string_view text) {
    return io::replaced(text, std::filesystem::current_path().string() + "/", "");
  }

  static constexpr const char* records = "trammel-scans";
  static constexpr const char* finishing_subroutine = "trammel_finish.ngc";
  std::string step_;
  int number_ = 0;
  std::optional<machine::Controller> controller_;
  machine::Status status_;
  io::Ini ini_;
};

const Register<RemapStep> remap_command{"remap", "Take one step of M520 to M523 (LinuxCNC calls this)"};

}  // namespace
}  // namespace trammel::cli

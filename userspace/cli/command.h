#pragma once

// A command is one file:
//
//   class ProbeFit : public Command {
//     void declare(Options& options) override {
//       options.add("TOUCHES", touches_, "CSV with x,y,z,dx,dy,dz").required().input();
//       options.add("--ball", ball_, "Diameter of the stylus ball").required().length().positive();
//     }
//     int run(Context& context) override { ...; context.print(summary); return 0; }
//     Path touches_;
//     double ball_ = 0;
//   };
//   const Register<ProbeFit> probe_fit_command{"probe fit", "Fit a pre-travel map to touches on a sphere"};

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options.h"
#include "cli/summary.h"
#include "io/units.h"

namespace trammel::cli {

// The user's terminal, and the flags that every command takes.
class Context {
 public:
  Context(io::Units units, bool json) : units_(units), json_(json) {}

  [[nodiscard]] io::Units units() const { return units_; }
  [[nodiscard]] bool json() const { return json_; }

  // To standard output.
  void print(const Summary& summary) const;
  void write(std::string_view text) const;

  // To standard error, each as a line.
  void note(std::string_view message) const;
  void warn(std::string_view message) const;
  void warn(const std::vector<std::string>& messages) const;
  // Call it as often as you like: it shows nothing for a quick job, and little unless on a terminal.
  void progress(std::string_view what, double fraction) const;

 private:
  void end_progress() const;

  io::Units units_;
  bool json_;
  mutable double progress_due_ = -1;  // seconds on the steady clock
  mutable bool progress_shown_ = false;
};

class Command {
 public:
  Command() = default;
  virtual ~Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  Command(Command&&) = delete;
  Command& operator=(Command&&) = delete;

  virtual void declare(Options& options) = 0;
  // Returns the exit status. Throwing io::Error makes it 1, and UsageError 2.
  virtual int run(Context& context) = 0;
};

struct CommandEntry {
  const char* name;  // "feed", or a group and a member: "probe fit". A group may be a command too.
  const char* summary;
  std::unique_ptr<Command> (*make)();
};

std::vector<CommandEntry>& commands();

template <class Kind>
struct Register {
  Register(const char* name, const char* summary) noexcept {
    commands().push_back(
        {name, summary, []() -> std::unique_ptr<Command> { return std::make_unique<Kind>(); }});
  }
};

}  // namespace trammel::cli

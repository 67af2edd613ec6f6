#include "wiring/splice.h"

#include <algorithm>
#include <set>

#include "io/text.h"
#include "wiring/checks.h"

namespace trammel::wiring {
namespace {

constexpr const char* splice_name = "Trammel's wiring";

// A component that a signal passes through.
struct Stage {
  std::string in;
  std::string out;
  std::string signal;  // of `out`
};

class Splicer {
 public:
  Splicer(const Installation& machine, const std::vector<HalCommand>& later)
      : machine_(machine),
        later_(later),
        netlist_(machine_.netlist),
        in_the_end_(machine.netlist),
        volcomp_(find_component(netlist_, "volcomp")),
        lobecomp_(find_component(netlist_, "lobecomp")),
        gaugescan_(find_component(netlist_, "gaugescan")) {
    in_the_end_.apply(later);
    // One that is in a thread already was wired by hand.
    if (lobecomp_ && !netlist_.thread_of(lobecomp_->pin("feedback")).empty()) {
      io::fail_at(lobecomp_->where, "lobecomp is wired by hand. Take that out, or wire volcomp by hand too");
    }
    if (gaugescan_ && !netlist_.thread_of(gaugescan_->name).empty()) {
      gaugescan_.reset();
    }
  }

  std::string run() {
    if (!volcomp_ || !netlist_.thread_of(volcomp_->pin("command")).empty()) {
      io::fail("volcomp must be loaded, and not yet wired");
    }
    const std::vector<Slide> slides = slides_of(volcomp_->letters);
    add_functions();
    text_ += '\n';
    tap("motion.motion-enabled", volcomp_->pin("machine-on"));
    std::set<std::size_t> axes;
    for (const Slide& slide : slides) {
      const char axis = "xyz"[slide.axis];
      if (axes.insert(slide.axis).second) {
        if (tool_keeps_direction(machine_.ini)) {
          tap(fmt::format("motion.tooloffset.{}", axis), volcomp_->pin(fmt::format("tool-offset-{}", axis)));
        }
        if (gaugescan_) {
          tap(slide.pin("pos-fb"), gaugescan_->pin(fmt::format("pos-{}", axis)));
        }
      }
    }
    wire_probe();
    for (const Slide& slide : slides) {
      wire_slide(slide);
    }
    verify();
    return text_;
  }

 private:
  template <class... Values>
  void emit(fmt::format_string<Values...> format, Values&&... values) {
    const std::string line = fmt::vformat(format, fmt::make_format_args(values...));
    netlist_.apply(parse_hal(line, splice_name, machine_.ini));
    text_ += line + '\n';
  }

  static std::string new_signal(const std::string& pin) { return "trammel-" + io::replaced(pin, ".", "-"); }

  // A pin has one signal, so a later line that links it decides the name.
  void tap(const std::string& output, const std::string& input) {
    std::string signal = netlist_.signal_of(output);
    signal = signal.empty() ? in_the_end_.signal_of(output) : signal;
    emit("net {} {} => {}", signal.empty() ? new_signal(output) : signal, output, input);
  }

  // Whatever else reads the input's signal keeps it.
  void intercept(const std::string& input, const std::vector<Stage>& stages) {
    if (const std::string signal = netlist_.signal_of(input); signal.empty()) {
      emit("net {} => {}", new_signal(input), stages.front().in);
    } else {
      emit("net {} => {} {}", signal, input, stages.front().in);
      emit("unlinkp {}", input);
    }
    for (std::size_t index = 0; index < stages.size(); ++index) {
      emit("net {} {} => {}", stages[index].signal, stages[index].out,
           index + 1 < stages.size() ? stages[index + 1].in : input);
    }
  }

  void move_readers(const std::vector<std::string>& readers, const Stage& stage) {
    for (const std::string& reader : readers) {
      emit("net {} => {}", netlist_.signal_of(reader), reader);
      emit("unlinkp {}", reader);
      emit("net {} {} => {}", stage.signal, stage.out, reader);
    }
  }

  void add_functions() {
    const std::string thread = netlist_.thread_of("motion-controller");
    if (thread.empty()) {
      io::fail_at({machine_.ini.name()}, "no HALFILE or HALCMD adds motion-controller to a thread");
    }
    const auto position = [&](const char* function) {
      const std::vector<std::string> functions = netlist_.functions_of(thread);
      return std::ranges::find(functions, function) - functions.begin() + 1;
    };
    const bool together = position("motion-command-handler") + 1 == position("motion-controller");
    const char* motion = together ? "motion-command-handler" : "motion-controller";
    text_ += "\n# Feedback goes just before motion, and the command just after it.\n";
    emit("addf {} {} {}", volcomp_->pin("feedback"), thread, position(motion));
    if (lobecomp_) {
      emit("addf {} {} {}", lobecomp_->pin("feedback"), thread, position(motion));
    }
    emit("addf {} {} {}", volcomp_->pin("command"), thread, position("motion-controller") + 1);
    if (gaugescan_) {
      emit("addf {} {} {}", gaugescan_->name, thread, position("motion-controller") + 2);
    }
  }

  void wire_probe() {
    std::vector<Stage> stages;
    if (gaugescan_) {
      stages.push_back({gaugescan_->pin("probe-in"), gaugescan_->pin("probe-out"), "trammel-probe-or-gauge"});
    }
    if (lobecomp_) {
      stages.push_back({lobecomp_->pin("probe-in"), lobecomp_->pin("probe-out"), "trammel-probe-sampled"});
      tap("iocontrol.0.tool-number", lobecomp_->pin("tool-number"));
      tap("motion.motion-type", lobecomp_->pin("motion-type"));
    }
    if (!stages.empty()) {
      text_ += "\n# The probe\n";
      intercept("motion.probe-input", stages);
    }
  }

  static Stage stage(const Slide& slide, const Component& component, const std::string& pin,
                     const char* use) {
    return {slide.pin(pin + "-in", component.name), slide.pin(pin + "-out", component.name),
            new_signal(slide.pin(use))};
  }

  void wire_slide(const Slide& slide) {
    for (const char* pin : {"motor-pos-cmd", "motor-pos-fb"}) {
      if (netlist_.neighbours(slide.pin(pin)).empty()) {
        io::fail_at({machine_.ini.name()},
                    "no HALFILE or HALCMD joins {} to a drive, so there is nowhere to put the offset. Wire "
                    "it there, or leave joint {} out with a - in --coordinates",
                    slide.pin(pin), slide.joint);
      }
    }
    text_ += fmt::format("\n# Joint {}: {}\n", slide.joint, slide.letter());
    for (const char* pin : {"pos-cmd", "homed", "motor-offset"}) {
      tap(slide.pin(pin), slide.pin(pin, volcomp_->name));
    }
    wire_command(slide);
    std::vector<Stage> stages{stage(slide, *volcomp_, "motor-pos-fb", "true-fb")};
    if (lobecomp_) {
      for (const char* pin : {"pos-cmd", "motor-pos-cmd", "f-error-lim"}) {
        tap(slide.pin(pin), slide.pin(pin, lobecomp_->name));
      }
      stages.push_back(stage(slide, *lobecomp_, "motor-pos-fb", "probe-fb"));
    }
    intercept(slide.pin("motor-pos-fb"), stages);
  }

  void wire_command(const Slide& slide) {
    const std::string command = slide.pin("motor-pos-cmd");
    const Stage position = stage(slide, *volcomp_, "motor-pos-cmd", "drive-cmd");
    const std::string signal = netlist_.signal_of(command);
    if (first_change(later_, command) != nullptr) {
      move_readers(netlist_.neighbours(command), position);
      tap(command, position.in);
    } else {
      // The drives keep their signal, and it gets a new source.
      emit("net {} <= {}", signal, command);
      emit("unlinkp {}", command);
      emit("net {} {} => {}", new_signal(command), command, position.in);
      emit("net {} <= {}", signal, position.out);
    }
    std::vector<std::string> readers = netlist_.neighbours(slide.pin("vel-cmd"));
    std::erase_if(readers, [](const std::string& pin) { return !takes_velocity(pin); });
    if (!readers.empty()) {
      const Stage velocity = stage(slide, *volcomp_, "vel-cmd", "drive-vel");
      tap(slide.pin("vel-cmd"), velocity.in);
      move_readers(readers, velocity);
    }
  }

  void verify() {
    netlist_.apply(later_);
    for (const Clash& clash : netlist_.clashes()) {
      if (clash.earlier.file == splice_name) {
        io::fail_at(clash.where,
                    "this line uses {} after Trammel must have wired it. Move the line to a HALFILE, or take "
                    "that name out of it",
                    clash.name);
      }
    }
    Findings findings;
    check_signals(machine_, findings);
    check_order(netlist_, findings);
    for (const Finding& finding : findings) {
      if (finding.is_fault) {
        io::fail_at(finding.where.file == splice_name ? io::Location{machine_.ini.name()} : finding.where,
                    "the wiring would be wrong: {}", finding.message);
      }
    }
  }

  Installation machine_;
  const std::vector<HalCommand>& later_;
  Netlist& netlist_;    // that of machine_, with what has been written so far
  Netlist in_the_end_;  // without Trammel
  std::optional<Component> volcomp_;
  std::optional<Component> lobecomp_;
  std::optional<Component> gaugescan_;
  std::string text_;
};

}  // namespace

std::string splice(const Installation& machine, const std::vector<HalCommand>& later) {
  return Splicer(machine, later).run();
}

const HalCommand* first_change(const std::vector<HalCommand>& commands, const std::string& pin) {
  const auto found = std::ranges::find_if(commands, [&](const HalCommand& command) {
    return std::ranges::count(pins_changed_by(command), pin) > 0;
  });
  return found == commands.end() ? nullptr : &*found;
}

bool takes_position(const std::string& pin) {
  return pin.ends_with(".position-cmd") || pin.ends_with(".command");
}
bool takes_velocity(const std::string& pin) {
  return pin.ends_with(".velocity-cmd") || pin.ends_with(".command-deriv");
}
bool takes_feedback(const std::string& pin) { return pin.ends_with(".feedback"); }

}  // namespace trammel::wiring

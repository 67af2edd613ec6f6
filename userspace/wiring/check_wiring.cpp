#include <algorithm>
#include <cmath>

#include "io/text.h"
#include "wiring/checks.h"
#include "wiring/splice.h"

namespace trammel::wiring {
namespace {

void check_letters(const Component& component, const std::string& letters, const Reporter& report) {
  const std::size_t count = std::max(letters.size(), component.letters.size());
  const auto linear = [](const std::string& all, std::size_t joint) {
    return joint < all.size() && all[joint] >= 'X' && all[joint] <= 'Z' ? all[joint] : ' ';
  };
  for (std::size_t joint = 0; joint < count; ++joint) {
    const bool left_out = joint < component.letters.size() && component.letters[joint] == '-';
    if (!left_out && linear(letters, joint) != linear(component.letters, joint)) {
      report.fault(component.where, "{} has coordinates={}, but the machine's joints are {}. Give it those",
                   component.name, component.letters, letters);
      return;
    }
  }
}

void check_units(const Component& component, const io::Ini& ini, const Reporter& report) {
  io::Ini given;
  given.add("TRAJ", "LINEAR_UNITS", component.units);
  bool same = false;
  try {
    same = std::abs(given.mm_per_unit() / ini.mm_per_unit() - 1) < 1e-3;
  } catch (const io::Error&) {
    same = false;
  }
  if (!same) {
    report.fault(component.where,
                 "{} works in {}, and the machine does not. Give it units=[TRAJ]LINEAR_UNITS", component.name,
                 component.units);
  }
}

class SignalCheck {
 public:
  SignalCheck(const Installation& machine, Findings& findings)
      : machine_(machine),
        netlist_(machine.netlist),
        report_(findings, "wiring"),
        lobecomp_(find_component(netlist_, "lobecomp")),
        gaugescan_(find_component(netlist_, "gaugescan")) {}

  void check(const std::optional<Component>& volcomp) const {
    if (volcomp) {
      check_volcomp(*volcomp);
    }
    if (lobecomp_) {
      check_lobecomp(*lobecomp_);
    }
    if (gaugescan_) {
      require(*gaugescan_, gaugescan_->pin("probe-out"),
              lobecomp_ && !netlist_.joined(lobecomp_->pin("probe-out"), gaugescan_->pin("probe-in"))
                  ? lobecomp_->pin("probe-in")
                  : "motion.probe-input");
    }
  }

 private:
  [[nodiscard]] io::Location place(const std::string& pin, const Component& component) const {
    const io::Location where = netlist_.where(pin);
    return where.file.empty() ? component.where : where;
  }

  void require(const Component& component, const std::string& from, const std::string& to) const {
    if (!netlist_.joined(from, to)) {
      report_.fault(place(to, component), "{} is not fed by {}. Put them on one signal", to, from);
    }
  }

  void check_volcomp(const Component& volcomp) const {
    require(volcomp, "motion.motion-enabled", volcomp.pin("machine-on"));
    for (const Slide& slide : slides_of(volcomp.letters)) {
      for (const char* pin : {"pos-cmd", "homed", "motor-offset"}) {
        require(volcomp, slide.pin(pin), slide.pin(pin, volcomp.name));
      }
      check_command(volcomp, slide);
      check_feedback(volcomp, slide);
      const std::string axis = io::lower(std::string(1, slide.letter()));
      const std::string tool = volcomp.pin("tool-offset-" + axis);
      if (tool_keeps_direction(machine_.ini) && netlist_.signal_of(tool).empty()) {
        report_.warn(volcomp.where,
                     "{} is not wired, so angular errors ignore the tool's length. Feed it from "
                     "motion.tooloffset.{}",
                     tool, axis);
      }
    }
  }

  void check_command(const Component& volcomp, const Slide& slide) const {
    const std::string plain = slide.pin("motor-pos-cmd");
    const std::string out = slide.pin("motor-pos-cmd-out", volcomp.name);
    require(volcomp, plain, slide.pin("motor-pos-cmd-in", volcomp.name));
    if (netlist_.neighbours(out).empty()) {
      report_.fault(place(out, volcomp),
                    "{} goes nowhere, so the offset never reaches the drive. Feed the drive from it", out);
    }
    for (const std::string& pin : netlist_.neighbours(plain)) {
      if (takes_position(pin) || pin == slide.pin("motor-pos-fb-in", volcomp.name)) {
        report_.fault(place(pin, volcomp), "{} takes the command without the offset. Feed it from {}", pin,
                      out);
      }
    }
    for (const std::string& pin : netlist_.neighbours(slide.pin("vel-cmd"))) {
      if (takes_velocity(pin)) {
        report_.warn(place(pin, volcomp),
                     "{} lacks the offset's velocity. Pass its signal through {} and vel-cmd-out", pin,
                     slide.pin("vel-cmd-in", volcomp.name));
      }
    }
    if (!netlist_.neighbours(slide.pin("vel-cmd-out", volcomp.name)).empty()) {
      require(volcomp, slide.pin("vel-cmd"), slide.pin("vel-cmd-in", volcomp.name));
    }
  }

  void check_feedback(const Component& volcomp, const Slide& slide) const {
    const std::string in = slide.pin("motor-pos-fb-in", volcomp.name);
    const std::string out = slide.pin("motor-pos-fb-out", volcomp.name);
    if (std::ranges::all_of(netlist_.neighbours(in), takes_feedback)) {
      report_.fault(place(in, volcomp), "nothing feeds {}. Wire the drive's position to it", in);
    }
    const bool through_lobecomp =
        lobecomp_ && std::ranges::count(slides_of(lobecomp_->letters), slide.joint, &Slide::joint) > 0;
    require(volcomp, out,
            through_lobecomp ? slide.pin("motor-pos-fb-in", lobecomp_->name) : slide.pin("motor-pos-fb"));
    forbid_loops(volcomp, out);
  }

  // A loop that is given the compensated command must compare it with the drive's own position.
  void forbid_loops(const Component& component, const std::string& out) const {
    for (const std::string& pin : netlist_.neighbours(out)) {
      if (takes_feedback(pin)) {
        report_.fault(place(pin, component),
                      "{} takes the corrected feedback of {}. Feed it from the encoder", pin, component.name);
      }
    }
  }

  void check_lobecomp(const Component& lobecomp) const {
    require(lobecomp, "motion.motion-type", lobecomp.pin("motion-type"));
    if (!gaugescan_ || !netlist_.joined(lobecomp.pin("probe-out"), gaugescan_->pin("probe-in"))) {
      require(lobecomp, lobecomp.pin("probe-out"), "motion.probe-input");
    }
    for (const char* pin : {"probe-in", "tool-number"}) {
      if (netlist_.signal_of(lobecomp.pin(pin)).empty()) {
        report_.fault(lobecomp.where, "{} is not wired. See lobecomp(9)", lobecomp.pin(pin));
      }
    }
    for (const Slide& slide : slides_of(lobecomp.letters)) {
      for (const char* pin : {"pos-cmd", "motor-pos-cmd", "f-error-lim"}) {
        require(lobecomp, slide.pin(pin), slide.pin(pin, lobecomp.name));
      }
      const std::string out = slide.pin("motor-pos-fb-out", lobecomp.name);
      require(lobecomp, out, slide.pin("motor-pos-fb"));
      forbid_loops(lobecomp, out);
    }
  }

  const Installation& machine_;
  const Netlist& netlist_;
  Reporter report_;
  std::optional<Component> lobecomp_;
  std::optional<Component> gaugescan_;
};

}  // namespace

void check_loading(const Installation& machine, Findings& findings) {
  const Reporter report(findings, "wiring");
  if (!find_component(machine.netlist, "volcomp")) {
    report.fault({machine.ini.name()}, "volcomp is not loaded. `trammel setup` adds it");
  }
  const std::optional<std::string> letters = joint_letters(machine.ini);
  for (const char* module : {"volcomp", "lobecomp"}) {
    if (const auto component = find_component(machine.netlist, module)) {
      check_units(*component, machine.ini, report);
      if (letters) {
        check_letters(*component, *letters, report);
      }
    }
  }
}

void check_clashes(const Netlist& netlist, Findings& findings) {
  for (const Clash& clash : netlist.clashes()) {
    if (clash.where.file.ends_with(".tcl")) {
      continue;  // the line may not run
    }
    Reporter(findings, "wiring")
        .fault(clash.where,
               "LinuxCNC will stop at this line: {}:{} has taken {} already. If `trammel setup` "
               "wrote either line, run it again",
               clash.earlier.file, clash.earlier.line, clash.name);
  }
}

void check_signals(const Installation& machine, Findings& findings) {
  SignalCheck(machine, findings).check(find_component(machine.netlist, "volcomp"));
}

}  // namespace trammel::wiring

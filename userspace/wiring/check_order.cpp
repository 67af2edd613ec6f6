#include <algorithm>

#include "wiring/checks.h"

namespace trammel::wiring {
namespace {

bool ends_with_any(std::string_view name, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
}

bool reads_hardware(const std::string& function) {
  return ends_with_any(function, {".read", ".read-all", ".capture-position", ".encoder-read"});
}

bool drives_hardware(const std::string& function) {
  return ends_with_any(function, {".write", ".write-all", ".update-freq", ".do-pid-calcs"});
}

// HAL does not say which function serves a pin, but names do: pid.x.do-pid-calcs serves pid.x.command,
// stepgen.update-freq stepgen.0.position-cmd, and mux2.0 mux2.0.out.
bool serves(const std::string& function, const std::string& pin) {
  const std::size_t dot = function.rfind('.');
  const bool names_a_job =
      dot != std::string::npos && function.find_first_not_of("0123456789", dot + 1) != std::string::npos;
  return pin.starts_with(function + ".") || (names_a_job && pin.starts_with(function.substr(0, dot + 1)));
}

class OrderCheck {
 public:
  OrderCheck(const Netlist& netlist, Findings& findings)
      : netlist_(netlist),
        report_(findings, "order"),
        thread_(netlist.thread_of(controller)),
        functions_(netlist.functions_of(thread_)) {}

  void check() const {
    const auto volcomp = find_component(netlist_, "volcomp");
    const auto lobecomp = find_component(netlist_, "lobecomp");
    if (thread_.empty()) {
      report_.fault({}, "no thread runs {}. Add it to the servo thread", controller);
      return;
    }
    if (volcomp) {
      check_input(*volcomp);
      check_output(*volcomp);
    }
    if (lobecomp) {
      check_input(*lobecomp);
    }
    if (volcomp && lobecomp && runs(volcomp->pin("feedback")) && runs(lobecomp->pin("feedback"))) {
      require_before(volcomp->pin("feedback"), lobecomp->pin("feedback"));
    }
    if (const auto gauge = find_component(netlist_, "gaugescan");
        gauge && require_running(*gauge, gauge->name)) {
      require_before(controller, gauge->name);
    }
  }

 private:
  static constexpr const char* controller = "motion-controller";

  [[nodiscard]] std::ptrdiff_t index(const std::string& function) const {
    return std::ranges::find(functions_, function) - functions_.begin();
  }

  [[nodiscard]] bool runs(const std::string& function) const {
    return index(function) < std::ssize(functions_);
  }

  [[nodiscard]] bool require_running(const Component& component, const std::string& function) const {
    if (!runs(function)) {
      report_.fault(component.where, "{} is not in {}. Add it with addf", function, thread_);
    }
    return runs(function);
  }

  void require_before(const std::string& first, const std::string& second) const {
    if (index(first) > index(second)) {
      report_.fault(
          netlist_.where(first == controller ? second : first),
          "{} runs after {}, and must run before it. Move its addf line, or run `trammel setup` again", first,
          second);
    }
  }

  // Whether the function serves a pin that is wired to one of the component's.
  [[nodiscard]] bool wired_to(const std::string& function, const Component& component,
                              const char* pin) const {
    std::vector<std::string> pins = netlist_.neighbours(component.pin(pin));
    for (const Slide& slide : slides_of(component.letters)) {
      const std::vector<std::string> more = netlist_.neighbours(slide.pin(pin, component.name));
      pins.insert(pins.end(), more.begin(), more.end());
    }
    return !function.starts_with("volcomp.") && !function.starts_with("lobecomp.") &&
           !function.starts_with(component.name + ".") &&
           std::ranges::any_of(pins, [&](const std::string& other) { return serves(function, other); });
  }

  void check_input(const Component& component) const {
    const std::string feedback = component.pin("feedback");
    if (!require_running(component, feedback)) {
      return;
    }
    require_before(feedback, controller);
    for (const std::string& function : functions_) {
      if (drives_hardware(function) || !wired_to(function, component, "motor-pos-fb-in")) {
        continue;
      }
      if (index(function) < index(controller)) {
        require_before(function, feedback);
      } else if (reads_hardware(function)) {
        report_.warn(netlist_.where(function),
                     "{} runs after {}, so feedback is a cycle old. Move it to the start of {}", function,
                     controller, thread_);
      }
    }
  }

  void check_output(const Component& volcomp) const {
    const std::string command = volcomp.pin("command");
    if (!require_running(volcomp, command)) {
      return;
    }
    require_before(controller, command);
    for (const std::string& function : functions_) {
      if (reads_hardware(function) || !wired_to(function, volcomp, "motor-pos-cmd-out")) {
        continue;
      }
      if (index(function) > index(controller)) {
        require_before(command, function);
      } else if (drives_hardware(function)) {
        report_.warn(netlist_.where(function),
                     "{} runs before {}, so its command is a cycle old. Move it after {}", function,
                     controller, command);
      }
    }
  }

  const Netlist& netlist_;
  Reporter report_;
  std::string thread_;
  std::vector<std::string> functions_;
};

}  // namespace

void check_order(const Netlist& netlist, Findings& findings) { OrderCheck(netlist, findings).check(); }

}  // namespace trammel::wiring

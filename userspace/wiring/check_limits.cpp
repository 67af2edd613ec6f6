#include "io/number.h"
#include "wiring/checks.h"
#include "wiring/headroom.h"

namespace trammel::wiring {

void check_headroom(const Installation& machine, const std::vector<Slide>& slides, Findings& findings) {
  for (const Headroom& headroom : headrooms(machine, slides)) {
    const double needed = offset_limit(machine, headroom.rate);
    if (headroom.spare() >= needed * (1 - 1e-9)) {
      continue;
    }
    const bool velocity = headroom.rate == Rate::Velocity;
    Reporter(findings, "headroom")
        .fault(headroom.where,
               "joint {} has too little {} headroom: {} allows {}, the joint uses {}, and the offset may add "
               "{}. Raise the first to {}, or lower {}{}",
               headroom.slide.joint, velocity ? "velocity" : "acceleration", headroom.source,
               io::trimmed(headroom.drive_limit, 4), io::trimmed(headroom.joint_limit, 4),
               io::trimmed(needed, 4), io::trimmed(headroom.joint_limit + needed + 5e-5, 4),
               velocity ? "MAX_VELOCITY" : "MAX_ACCELERATION",
               headroom.spare() > 0 ? fmt::format(" or volcomp's {}", offset_limit_pin(headroom.rate)) : "");
  }
}

// Motion holds a joint at rest to MIN_FERROR, and does not know that the offset is moving it.
void check_ferror(const Installation& machine, const std::vector<Slide>& slides,
                  std::optional<double> probe_shift, Findings& findings) {
  constexpr double cycles_of_lag = 3;
  constexpr double usual_probe_shift = 0.01;  // mm
  constexpr double usable = 0.95;             // of the limit, by lobecomp
  const double period = machine.ini.number("EMCMOT", "SERVO_PERIOD").value_or(1e6) * 1e-9;
  const bool probes = find_component(machine.netlist, "lobecomp").has_value();
  const double shift = probes ? probe_shift.value_or(usual_probe_shift) / machine.ini.mm_per_unit() : 0;
  const double lag = cycles_of_lag * period * offset_limit(machine, Rate::Velocity);
  const double needed = lag + shift / usable;
  for (const Slide& slide : slides) {
    const auto minimum = machine.setting(slide, "MIN_FERROR");
    const double limit = minimum.value_or(machine.setting(slide, "FERROR").value_or(1));
    if (limit < needed) {
      const char* probe = probe_shift ? " and the probe's correction" : " and a typical probe's correction";
      findings.push_back(
          {limit < lag || probe_shift.has_value(), "ferror",
           machine.where(slide, minimum ? "MIN_FERROR" : "FERROR"),
           fmt::format(
               "MIN_FERROR of joint {} is {}, too tight for the offset's motion{}. Raise it to at least {}",
               slide.joint, io::trimmed(limit, 6), probes ? probe : "", io::trimmed(needed + 5e-6, 5))});
    }
  }
}

}  // namespace trammel::wiring

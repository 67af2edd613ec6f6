#include "wiring/headroom.h"

#include <cmath>

#include "realtime/offset_limiter.h"

namespace trammel::wiring {
namespace {

class DriveLimits {
 public:
  DriveLimits(const Installation& machine, const Slide& slide) : machine_(machine), slide_(slide) {
    const auto volcomp = find_component(machine.netlist, "volcomp");
    follow(slide.pin("motor-pos-cmd"));
    if (volcomp) {
      follow(slide.pin("motor-pos-cmd-out", volcomp->name));
    }
    // The wiring may be hidden in a Tcl program, but these keys are the custom.
    if (!drive_seen_ && !machine.running) {
      for (const auto& [rate, key] :
           {std::pair{Rate::Velocity, "STEPGEN_MAXVEL"}, {Rate::Acceleration, "STEPGEN_MAXACCEL"}}) {
        offer(rate, machine.ini.number(slide.section(), key), key, machine.where(slide, key));
      }
    }
  }

  std::optional<Headroom> velocity;
  std::optional<Headroom> acceleration;

 private:
  // The owners of the pins of that name which share a signal with `pin`.
  [[nodiscard]] std::vector<std::string> fed_by(const std::string& pin, std::string_view input) const {
    std::vector<std::string> owners;
    for (const std::string& other : machine_.netlist.neighbours(pin)) {
      if (other.ends_with(input)) {
        owners.push_back(other.substr(0, other.size() - input.size()));
      }
    }
    return owners;
  }

  void follow(const std::string& command) {
    for (const std::string& stepgen : fed_by(command, ".position-cmd")) {
      add_stepgen(stepgen);
    }
    for (const std::string& pid : fed_by(command, ".command")) {
      drive_seen_ = true;
      // FF1 is the output that a unit of velocity needs.
      if (const double gain = value(pid + ".FF1"); gain > 0 && value(pid + ".FF0") == 0) {
        offer_pin(Rate::Velocity, pid + ".maxoutput", gain);
      }
      for (const std::string& stepgen : fed_by(pid + ".output", ".velocity-cmd")) {
        add_stepgen(stepgen);
      }
    }
  }

  void add_stepgen(const std::string& stepgen) {
    drive_seen_ = true;
    offer_pin(Rate::Velocity, stepgen + ".maxvel");
    offer_pin(Rate::Acceleration, stepgen + ".maxaccel");
    // The software generator times its pulses in whole base periods.
    const double tick =
        stepgen.starts_with("stepgen.") ? machine_.ini.number("EMCMOT", "BASE_PERIOD").value_or(0) : 1;
    const double scale = std::abs(value(stepgen + ".position-scale"));
    const auto length = machine_.value(stepgen + ".steplen");
    const auto space = machine_.value(stepgen + ".stepspace");
    if (tick > 0 && scale > 0 && length > 0 && space >= 0 && value(stepgen + ".step_type") == 0) {
      const double nanoseconds = tick * (std::ceil(*length / tick) + std::ceil(*space / tick));
      offer(Rate::Velocity, 1e9 / nanoseconds / scale, "the step timing of " + stepgen,
            machine_.netlist.where(stepgen + ".steplen"));
    }
  }

  [[nodiscard]] double value(const std::string& pin) const { return machine_.value(pin).value_or(0); }

  void offer_pin(Rate rate, const std::string& pin, double gain = 1) {
    offer(rate, value(pin) / gain, pin, machine_.netlist.where(pin));
  }

  // A limit of zero is none.
  void offer(Rate rate, std::optional<double> limit, const std::string& source, const io::Location& where) {
    std::optional<Headroom>& tightest = rate == Rate::Velocity ? velocity : acceleration;
    const auto joint = machine_.setting(slide_, rate == Rate::Velocity ? "MAX_VELOCITY" : "MAX_ACCELERATION");
    if (joint && limit > 0 && (!tightest || *limit < tightest->drive_limit)) {
      tightest = Headroom{slide_, rate, *joint, *limit, source, where};
    }
  }

  const Installation& machine_;
  Slide slide_;
  bool drive_seen_ = false;
};

}  // namespace

std::vector<Headroom> headrooms(const Installation& machine, const std::vector<Slide>& slides) {
  std::vector<Headroom> all;
  for (const Slide& slide : slides) {
    const DriveLimits limits(machine, slide);
    for (const auto& limit : {limits.velocity, limits.acceleration}) {
      if (limit) {
        all.push_back(*limit);
      }
    }
  }
  return all;
}

const char* offset_limit_pin(Rate rate) {
  return rate == Rate::Velocity ? "max-velocity" : "max-acceleration";
}

double offset_limit(const Installation& machine, Rate rate) {
  const rt::OffsetLimits usual;
  const auto volcomp = find_component(machine.netlist, "volcomp");
  const auto set = volcomp ? machine.value(volcomp->pin(offset_limit_pin(rate))) : std::nullopt;
  return set.value_or((rate == Rate::Velocity ? usual.velocity : usual.acceleration) /
                      machine.ini.mm_per_unit());
}

}  // namespace trammel::wiring

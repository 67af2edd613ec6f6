#include <algorithm>
#include <array>
#include <cmath>

#include "io/number.h"
#include "io/text.h"
#include "realtime/offset_limiter.h"
#include "wiring/checks.h"
#include "wiring/identity.h"

namespace trammel::wiring {
namespace {

const model::Curve& positioning(const model::MachineModel& model, std::size_t axis) {
  return model.curve(rt::motion_term(axis, axis));
}

bool corrects_positioning(const model::MachineModel& model, std::size_t axis) {
  constexpr std::array scales{rt::Term::ExpansionX, rt::Term::ExpansionY, rt::Term::ExpansionZ};
  return model.constant(scales.at(axis)).value != 0 ||
         std::ranges::any_of(positioning(model, axis).values, [](double value) { return value != 0; });
}

bool corrects_reversal(const model::MachineModel& model, std::size_t axis) {
  const model::Curve& curve = positioning(model, axis);
  return !curve.reverse.empty() && curve.reverse != curve.values;
}

// A table that does not name its machine still shows where it was measured.
void check_travel(const Installation& machine, const Slide& slide, const Table& table,
                  const Reporter& report) {
  const model::Curve& curve = positioning(table.model, slide.axis);
  const auto low = machine.setting(slide, "MIN_LIMIT");
  const auto high = machine.setting(slide, "MAX_LIMIT");
  const auto& box = table.model.measured;
  if (!low || !high || (!box && curve.positions.size() < 2)) {
    return;
  }
  const double mm = machine.ini.mm_per_unit();
  const double from = box ? box->low[slide.axis] : curve.positions.front();
  const double to = box ? box->high[slide.axis] : curve.positions.back();
  const double slack = std::max(1.0, 0.1 * (*high - *low) * mm);  // soft limits get moved a little
  if (from < *low * mm - slack || to > *high * mm + slack) {
    report.fault(
        {table.name},
        "the table covers {} from {} to {} mm, but joint {} travels from {} to {} mm. It was made for "
        "another machine, other units or another home position",
        slide.letter(), io::trimmed(from, 3), io::trimmed(to, 3), slide.joint, io::trimmed(*low * mm, 3),
        io::trimmed(*high * mm, 3));
  }
}

void check_identity(const model::MachineIdentity& here, const Table& table, const Reporter& report) {
  constexpr double home_tolerance = 0.01;  // mm
  const model::MachineIdentity& there = table.model.machine;
  if (!there.name.empty() && there.name != here.name) {
    report.fault({table.name},
                 "the table was made for another machine, {}; this one is {}. Load this machine's table, or "
                 "correct the table's name if the machine was renamed",
                 io::excerpt(there.name), io::excerpt(here.name));
  }
  if (!there.units.empty() && there.units != here.units) {
    report.fault({table.name},
                 "the table was made for a machine whose units are {}; this one's are {}. Load this "
                 "machine's table",
                 there.units, here.units);
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto then = there.home.at(axis);
    const auto now = here.home.at(axis);
    if (then && now && std::abs(*then - *now) > home_tolerance) {
      report.fault(
          {table.name},
          "the table was made with the home position of {} at {} mm, and HOME_OFFSET now puts it at {} "
          "mm. Put that back, or measure again",
          "XYZ"[axis], io::trimmed(*then, 4), io::trimmed(*now, 4));
    }
  }
}

}  // namespace

void check_counted_twice(const Installation& machine, const std::vector<Slide>& slides,
                         const std::optional<Table>& table, Findings& findings) {
  const Reporter report(findings, "counted-twice");
  for (const Slide& slide : slides) {
    // LinuxCNC ignores the BACKLASH of a joint that has a COMP_FILE.
    const bool has_file = machine.ini.find(slide.section(), "COMP_FILE") != nullptr;
    if (!has_file && machine.setting(slide, "BACKLASH").value_or(0) == 0) {
      continue;
    }
    const char* key = has_file ? "COMP_FILE" : "BACKLASH";
    if (!table) {
      report.warn(machine.where(slide, key),
                  "{} of joint {} acts as well as volcomp. Remove it before you measure the machine", key,
                  slide.joint);
    } else if (corrects_reversal(table->model, slide.axis) ||
               (has_file && corrects_positioning(table->model, slide.axis))) {
      report.fault(
          machine.where(slide, key),
          "{} of joint {} and the table both correct the {} of {}, so it is counted twice. Remove {}, "
          "and measure again if it was in force then",
          key, slide.joint, has_file ? "positioning" : "reversal", slide.letter(), key);
    }
  }
}

void check_table(const Installation& machine, const std::vector<Slide>& slides, const Table& table,
                 Findings& findings) {
  const Reporter report(findings, "table");
  check_identity(identity_of(machine, slides), table, report);
  for (const Slide& slide : slides) {
    check_travel(machine, slide, table, report);
  }
  const auto volcomp = find_component(machine.netlist, "volcomp");
  const auto set = volcomp ? machine.value(volcomp->pin("max-offset")) : std::nullopt;
  const double limit = set ? *set * machine.ini.mm_per_unit() : rt::OffsetLimits{}.size;
  const Vec3 errors = model::largest_error(table.model);
  if (const double largest = std::max({errors.x, errors.y, errors.z}); largest > limit) {
    report.fault(
        {table.name},
        "the table asks for up to {} mm, and volcomp's max-offset is {} mm. Check the table, or raise that",
        io::trimmed(largest, 3), io::trimmed(limit, 3));
  }
}

}  // namespace trammel::wiring

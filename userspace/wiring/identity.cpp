#include "wiring/identity.h"

#include "io/text.h"
#include "io/units.h"

namespace trammel::wiring {

model::MachineIdentity identity_of(const Installation& machine, const std::vector<Slide>& slides) {
  const double mm = machine.ini.mm_per_unit();
  model::MachineIdentity identity{
      io::printable(machine.ini.text("EMC", "MACHINE").value_or("")),
      io::unit_name(mm == io::mm_per_inch ? io::Units::Inch : io::Units::Millimetre),
      {}};
  for (const Slide& slide : slides) {
    if (!identity.home.at(slide.axis)) {
      identity.home.at(slide.axis) = machine.setting(slide, "HOME_OFFSET").value_or(0) * mm;
    }
  }
  return identity;
}

}  // namespace trammel::wiring

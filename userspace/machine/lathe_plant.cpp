#include "machine/lathe_plant.h"

#include "machine/hal_client.h"
#include "machine/plant.h"

namespace trammel::machine::plant {

void chuck(const Bar& bar) {
  set("lathe.stock-diameter", bar.diameter);
  set("lathe.stock-bore", bar.bore);
  set("lathe.heating", bar.heating);
  set("lathe.new-stock", 1);
}

TrueDiameter diameter_at(double z, bool inside) {
  const HalClient hal;
  hal.set(pin("lathe.query-inside"), inside ? 1 : 0);
  set("lathe.query-z", z);
  return {hal.get(pin("lathe.query-diameter")), hal.get(pin("lathe.query-form"))};
}

bool gauge_crashed() { return HalClient().get_bit(pin("lathe.crashed")); }

}  // namespace trammel::machine::plant

#include "probe/table.h"

#include "io/error.h"
#include "probe/model.h"

namespace trammel::probe {
namespace {

machine::TableBytes compile_probe_table(std::string_view text, const std::string& name, double limit) {
  const rt::ProbeTable table = servo_table(parse_model(text, name));
  if (limit > 0 && table.largest_variation > limit) {
    io::fail_at({name},
                "the correction reaches {:.3f} mm, and lobecomp's max-correction is {:.3f} mm. "
                "Check the map; if it is right, raise that pin",
                table.largest_variation, limit);
  }
  return machine::table_bytes(table);
}

machine::TableBytes empty_probe_table() { return machine::table_bytes(rt::ProbeTable{}); }

}  // namespace

const machine::TableKind& lobecomp_tables() {
  static const machine::TableKind kind{rt::ProbeTable::format, compile_probe_table, empty_probe_table};
  return kind;
}

}  // namespace trammel::probe

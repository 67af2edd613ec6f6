#include "machine/volcomp_table.h"

#include <memory>

#include "io/error.h"
#include "model/machine_file.h"
#include "model/servo_table.h"

namespace trammel::machine {
namespace {

TableBytes compile_machine_table(std::string_view text, const std::string& name, double limit) {
  const model::MachineModel model = model::parse_machine(text, name);
  const Vec3 largest = model::largest_error(model);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (limit > 0 && largest[axis] > limit) {
      io::fail_at({name},
                  "the error in {} reaches {:.3f} mm, and volcomp's max-offset is {:.3f} mm. "
                  "Check the table; if it is right, raise that pin",
                  "XYZ"[axis], largest[axis], limit);
    }
  }
  return table_bytes(*model::servo_table(model));
}

TableBytes empty_machine_table() { return table_bytes(*std::make_unique<rt::ErrorTable>()); }

}  // namespace

const TableKind& volcomp_tables() {
  static const TableKind kind{rt::ErrorTable::format, compile_machine_table, empty_machine_table};
  return kind;
}

}  // namespace trammel::machine

#pragma once

#include <string>
#include <vector>

#include "cycles/log.h"
#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::thermal {

// The mean of one touch's repeats.
struct Contact {
  Vec3 at{};             // where the drives were, whatever compensation was in force
  std::size_t axis = 0;  // of the touch, which tells a body's faces apart
};

struct Readings {
  std::vector<Contact> contacts;  // in the order of the plan
  double uncertainty = 0;         // standard, of one contact, from the scatter of the repeats

  [[nodiscard]] std::vector<Vec3> face(std::size_t axis) const;
};

// Throws io::Error unless the cycle ran to its end, with repeats that agree.
Readings readings_from(const cycles::Log& log, const cycles::Plan& plan);

// As the keys `uncertainty` and `contacts` of the present table.
void write_readings(io::TomlWriter& out, const Readings& readings);
Readings read_readings(const io::Toml& table);

}  // namespace trammel::thermal

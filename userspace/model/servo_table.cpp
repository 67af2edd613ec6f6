#include "model/servo_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/error.h"

namespace trammel::model {

std::vector<double> knot_positions(const MachineModel& model, std::size_t axis) {
  std::vector<double> positions;
  for (std::size_t direction = 0; direction < 6; ++direction) {
    const Curve& curve = model.curve(rt::motion_term(axis, direction));
    positions.insert(positions.end(), curve.positions.begin(), curve.positions.end());
  }
  std::sort(positions.begin(), positions.end());
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

std::unique_ptr<rt::ErrorTable> servo_table(const MachineModel& model) {
  using rt::Term;
  auto table = std::make_unique<rt::ErrorTable>();
  const auto three = [&model](Term a, Term b, Term c) {
    return Vec3{model.constant(a).value, model.constant(b).value, model.constant(c).value};
  };
  table->geometry = model.geometry;
  table->drift = three(Term::DriftX, Term::DriftY, Term::DriftZ);
  table->expansion = three(Term::ExpansionX, Term::ExpansionY, Term::ExpansionZ);
  table->squareness = three(Term::EC0Y, Term::EB0Z, Term::EA0Z);
  if (model.thermal) {
    table->thermal = {model.thermal->origin, model.thermal->terms, model.thermal->sensors};
  }

  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::vector<double> positions = knot_positions(model, axis);
    if (positions.size() > rt::max_knots) {
      throw io::Error(fmt::format("the errors of {} are sampled at {} positions; the limit is {}",
                                  "XYZ"[axis], positions.size(), rt::max_knots));
    }
    rt::AxisTable& sampled = table->axes[axis];
    const Curve& positioning = model.curve(rt::motion_term(axis, axis));
    for (const double position : positions) {
      rt::Knot& knot = sampled.knots[sampled.count++];
      knot.position = position;
      knot.reversal = positioning.at(position, 1) - positioning.at(position, -1);
      for (std::size_t i = 0; i < 3; ++i) {
        knot.translation[i] = model.curve(rt::motion_term(axis, i)).at(position);
        knot.rotation[i] = model.curve(rt::motion_term(axis, i + 3)).at(position);
      }
    }
  }
  return table;
}

}  // namespace trammel::model

#include "model/servo_table.h"

#include <algorithm>
#include <vector>

namespace trammel::model {
namespace {

// Where any of an axis's six errors has a sample, ascending.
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

}  // namespace

void check_knot_count(const MachineModel& model, const io::Location& where) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::size_t count = knot_positions(model, axis).size();
    if (count > rt::max_knots) {
      io::fail_at(where, "the errors of {} are sampled at {} positions; the limit is {}", "XYZ"[axis], count,
                  rt::max_knots);
    }
  }
}

std::unique_ptr<rt::ErrorTable> servo_table(const MachineModel& model) {
  using rt::Term;
  check_knot_count(model);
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
    rt::AxisTable& sampled = table->axes[axis];
    const Curve& positioning = model.curve(rt::motion_term(axis, axis));
    for (const double position : knot_positions(model, axis)) {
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

#include "model/machine_model.h"

#include <algorithm>
#include <cmath>

namespace trammel::model {

double Curve::at(double position, double direction) const {
  if (positions.empty()) {
    return 0;
  }
  const auto sample = [&](std::size_t i) {
    return reverse.empty() ? values[i] : std::lerp(reverse[i], values[i], 0.5 + 0.5 * direction);
  };
  const auto above = static_cast<std::size_t>(std::upper_bound(positions.begin(), positions.end(), position) -
                                              positions.begin());
  if (above == 0 || above == positions.size()) {
    return sample(above == 0 ? 0 : above - 1);
  }
  const double t = (position - positions[above - 1]) / (positions[above] - positions[above - 1]);
  return std::lerp(sample(above - 1), sample(above), t);
}

Vec3 error_at(const MachineModel& model, const Vec3& q, const Conditions& conditions) {
  const Vec3 tool = conditions.tool.value_or(model.geometry.tool);
  Vec3 error{};
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    const rt::Term term = rt::term_at(i);
    const std::size_t axis = rt::moving_axis(term);
    const double value = rt::is_motion_term(term) ? model.curve(term).at(q[axis], conditions.direction[axis])
                                                  : model.constant(term).value;
    if (value != 0) {
      error = error + rt::unit_effect(model.geometry, term, q, tool) * value;
    }
  }
  if (model.thermal) {
    rt::ThermalTerms terms = model.thermal->terms;
    for (std::size_t i = 0; i < rt::max_sensors; ++i) {
      const rt::SensorTerms& sensor = model.thermal->sensors[i];
      terms = terms +
              sensor.per_kelvin * (conditions.temperatures[i].value_or(sensor.reference) - sensor.reference);
    }
    error = error + rt::thermal_error(terms, q - model.thermal->origin);
  }
  return error;
}

Vec3 compensated(const MachineModel& model, const Vec3& target, const Conditions& conditions) {
  Vec3 q = target;
  for (int pass = 0; pass < 4; ++pass) {  // each gains a factor of the error's slope
    q = target - error_at(model, q, conditions);
  }
  return q;
}

Box extent(const MachineModel& model) {
  if (model.measured) {
    return *model.measured;
  }
  Box box{model.geometry.reference, model.geometry.reference};
  std::array<bool, 3> sampled{};
  for (std::size_t i = 0; i < rt::motion_term_count; ++i) {
    const std::vector<double>& positions = model.curves[i].positions;
    const std::size_t axis = rt::moving_axis(rt::term_at(i));
    if (!positions.empty()) {
      box.low[axis] = sampled[axis] ? std::min(box.low[axis], positions[0]) : positions[0];
      box.high[axis] = sampled[axis] ? std::max(box.high[axis], positions.back()) : positions.back();
      sampled[axis] = true;
    }
  }
  return box;
}

Vec3 largest_error(const MachineModel& model) {
  const Box box = extent(model);
  Vec3 largest{};
  Conditions conditions;
  const auto visit = [&](const Vec3& q) {
    for (const double direction : {-1.0, 1.0}) {
      conditions.direction = {direction, direction, direction};
      const Vec3 error = error_at(model, q, conditions);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        largest[axis] = std::max(largest[axis], std::abs(error[axis]));
      }
    }
  };
  constexpr int steps = 6;
  const auto between = [&box](std::size_t axis, int step) {
    return std::lerp(box.low[axis], box.high[axis], static_cast<double>(step) / steps);
  };
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; j <= steps; ++j) {
      for (int k = 0; k <= steps; ++k) {
        visit({between(0, i), between(1, j), between(2, k)});
      }
    }
  }
  // One mistyped sample falls between the lines of any grid, so visit each curve's extremes too.
  for (std::size_t i = 0; i < rt::motion_term_count; ++i) {
    const Curve& curve = model.curves[i];
    for (const std::vector<double>* samples : {&curve.values, &curve.reverse}) {
      if (samples->empty()) {
        continue;
      }
      const auto [least, most] = std::minmax_element(samples->begin(), samples->end());
      for (const auto extreme : {least, most}) {
        for (Vec3 q : {box.low, box.high}) {
          q[rt::moving_axis(rt::term_at(i))] =
              curve.positions[static_cast<std::size_t>(extreme - samples->begin())];
          visit(q);
        }
      }
    }
  }
  return largest;
}

const char* source_name(Source source) {
  constexpr std::array names{"unseen", "identified", "imported", "manual"};
  return names.at(static_cast<std::size_t>(source));
}

std::string chain_name(rt::Chain chain) {
  std::string name;
  for (const auto axis : chain) {
    name += static_cast<char>('X' + axis);
  }
  return name;
}

}  // namespace trammel::model

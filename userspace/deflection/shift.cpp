#include "deflection/shift.h"

#include <algorithm>
#include <cmath>

namespace trammel::deflection {

Solution solve_shift(const DirectionModel& model, Conditions cut, double target) {
  constexpr int most_steps = 200;
  constexpr double settled = 1e-5;  // mm
  const double depth = cut.radial_depth;
  const double first = model.band(cut).centre - target;
  double shift = first;
  for (int n = 0; n < most_steps && std::isfinite(shift); ++n) {
    cut.radial_depth = depth + shift;
    const double step = model.band(cut).centre - target - shift;
    // The wall recedes as fast as the tool follows it.
    if (std::abs(step) >= std::abs(first) && std::abs(step) > 0.005 && step * first > 0) {
      break;
    }
    if (std::abs(step) < settled) {
      return {shift + step};
    }
    shift += step * first < 0 ? step / 2 : step;  // half steps keep it from swinging
  }
  return {std::isfinite(first) ? first : 0, false};
}

double shift_clear_of_neighbours(const Pass& pass, const Station& station, const Material& material) {
  constexpr int directions = 12;   // to either side of the shift
  constexpr double graze = 0.002;  // mm
  const Vec3 towards = station.shift > 0 ? station.left : -station.left;
  const auto gouges = [&](double shift) {
    for (int n = -directions; n <= directions; ++n) {
      const double angle = 1.5 * n / directions;
      const Vec3 out = towards * std::cos(angle) + station.ahead() * std::sin(angle);
      const Vec3 edge = station.at + towards * shift + out * (pass.radius - graze);
      if (material.height_over(edge, material.now()) <= 0) {
        continue;
      }
      // The wall is this pass's own if the pass finds material in front of it: straight across the path, or
      // towards the tool's axis.
      const auto was_material = [&](const Vec3& point) {
        return material.height_over(point, pass.legs[0].begun) > 0;
      };
      const double past = dot(edge - station.at, towards) - (pass.radius - graze);
      const bool beside = station.cut.side * station.shift > 0 && past > 0;
      const bool own = beside && (material.coarseness() > 0 || was_material(edge - towards * past));
      if (!own && !was_material(station.at + out * (pass.radius - graze))) {
        return true;
      }
    }
    return false;
  };
  double clear = 0;
  double blocked = std::abs(station.shift);
  if (blocked <= graze || !gouges(blocked)) {
    return station.shift;
  }
  while (blocked - clear > graze / 2) {
    const double middle = (clear + blocked) / 2;
    (gouges(middle) ? blocked : clear) = middle;
  }
  return std::copysign(std::max(clear - graze, 0.0), station.shift);
}

void smooth_shifts(Pass& pass) {
  std::vector<Station>& stations = pass.stations;
  const double reach = pass.radius / 8;
  std::vector<double> smooth;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    double sum = stations[i].shift;
    double weights = 1;
    const auto take = [&](std::size_t other) {
      const double weight = 1 - std::abs(stations[other].along - stations[i].along) / reach;
      if (weight > 0) {
        sum += weight * stations[other].shift;
        weights += weight;
      }
      return weight > 0;
    };
    for (std::size_t k = i; k > 0 && !pass.turns_at(k) && take(k - 1);) {
      --k;
    }
    for (std::size_t k = i + 1; k < stations.size() && !pass.turns_at(k) && take(k);) {
      ++k;
    }
    smooth.push_back(stations[i].cut.side == 0 ? 0 : sum / weights);
  }
  for (std::size_t i = 0; i < stations.size(); ++i) {
    // The two legs of a hairpin have no common offset.
    const auto doubles_back = [&](std::size_t k) {
      return k == 0 || k == stations.size() || dot(stations[k - 1].left, stations[k].left) < -0.6;
    };
    stations[i].shift = doubles_back(i) || doubles_back(i + 1) ? 0 : smooth[i];
  }
}

void limit_slopes(Pass& pass) {
  constexpr double steepest = 0.3;
  std::vector<Station>& stations = pass.stations;
  const auto follow = [](const Station& leader, Station& station) {
    const double room = steepest * std::abs(station.along - leader.along);
    station.shift =
        std::clamp(station.shift, std::min(leader.shift - room, 0.0), std::max(leader.shift + room, 0.0));
  };
  for (std::size_t i = 1; i < stations.size(); ++i) {
    if (!pass.turns_at(i)) {
      follow(stations[i - 1], stations[i]);
    }
  }
  for (std::size_t i = stations.size() - 1; i > 0; --i) {
    if (!pass.turns_at(i)) {
      follow(stations[i], stations[i - 1]);
    }
  }
}

}  // namespace trammel::deflection

#include "inspection/inspection.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::inspection {
namespace {

// Within a ball's width no rib can stand between them, and each search starts well clear of the other's
// surface.
bool share_descent(const cycles::Touch& a, const cycles::Touch& b, double ball) {
  const auto clear_of = [](const cycles::Touch& one, const cycles::Touch& other) {
    return dot(other.contact - cycles::search_start(one), other.direction) > 0.8 * one.standoff;
  };
  return std::hypot(a.contact.x - b.contact.x, a.contact.y - b.contact.y) <= ball && clear_of(a, b) &&
         clear_of(b, a);
}

}  // namespace

cycles::Plan plan_for(const std::vector<Point>& points, const Probing& probing) {
  const double radius = probing.ball / 2;
  const Vec3 centre_to_zero{0, 0, probing.zero_at_tip ? -radius : 0};
  cycles::Plan plan{"inspection", cycles::Frame::work};
  plan.settings = probing.settings;
  double top = -std::numeric_limits<double>::infinity();
  for (const Point& point : points) {
    cycles::Touch touch{point.position + point.normal * radius + centre_to_zero,
                        -point.normal,
                        {},
                        probing.search,
                        probing.search};
    touch.may_miss = true;
    if (plan.stations.empty() || !share_descent(plan.stations.back().touches.back(), touch, probing.ball)) {
      plan.stations.push_back({point.name});
    }
    plan.stations.back().touches.push_back(touch);
    top = std::max(top, point.position.z + radius + centre_to_zero.z);
  }
  if (probing.clearance && *probing.clearance <= top) {
    io::fail("the clearance height is Z {:.3f} mm, and the stylus would meet the part up to Z {:.3f} mm",
             *probing.clearance, top);
  }
  plan.clearance = probing.clearance.value_or(top + room_above);
  return plan;
}

Deviations deviations_from(const cycles::Plan& plan, const cycles::Log& log) {
  cycles::require_complete(log, plan);
  Deviations deviations;
  for (std::size_t s = 0; s < plan.stations.size(); ++s) {
    for (std::size_t t = 0; t < plan.stations[s].touches.size(); ++t) {
      const cycles::Touch& touch = plan.stations[s].touches[t];
      const cycles::Hits& hits = log.stations.at(s).at(t);
      deviations.emplace_back();
      if (!hits.empty()) {
        deviations.back() = dot(touch.contact - cycles::mean(hits).work, normalized(touch.direction));
      }
    }
  }
  return deviations;
}

Verdict Result::verdict(std::size_t point) const {
  const std::optional<double>& deviation = deviations.at(point);
  const std::optional<double>& own = nominal.points.at(point).tolerance;
  const std::optional<Limits> band = own ? Limits{-*own, *own} : limits;
  if (!deviation) {
    return Verdict::Missing;
  }
  if (!band) {
    return Verdict::Unjudged;
  }
  return *deviation >= band->lower && *deviation <= band->upper ? Verdict::Pass : Verdict::Fail;
}

std::size_t Result::count(Verdict wanted) const {
  std::size_t total = 0;
  for (std::size_t i = 0; i < deviations.size(); ++i) {
    total += verdict(i) == wanted ? 1U : 0U;
  }
  return total;
}

Verdict Result::overall() const {
  if (count(Verdict::Fail) + count(Verdict::Missing) > 0) {
    return Verdict::Fail;
  }
  return count(Verdict::Pass) > 0 ? Verdict::Pass : Verdict::Unjudged;
}

std::vector<double> Result::found() const {
  std::vector<double> values;
  for (const std::optional<double>& deviation : deviations) {
    if (deviation) {
      values.push_back(*deviation);
    }
  }
  return values;
}

const char* verdict_name(Verdict verdict) {
  constexpr std::array names{"", "pass", "fail", "missing"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string format_result(const Result& result, io::Units units) {
  const auto length = [&](std::optional<double> mm) {
    return mm ? io::trimmed(*mm / io::mm_per(units), 7) : "";
  };
  const auto row = [](std::vector<std::string> cells, const std::vector<std::string>& extras) {
    for (const std::string& extra : extras) {
      cells.push_back(io::csv_text(extra));
    }
    return io::join(cells, ",") + "\n";
  };
  std::string text = row({"name,x,y,z,nx,ny,nz,error,verdict,tolerance"}, result.nominal.extra_headings);
  for (std::size_t i = 0; i < result.deviations.size(); ++i) {
    const Point& point = result.nominal.points[i];
    text += row({io::csv_text(point.name), length(point.position.x), length(point.position.y),
                 length(point.position.z), io::trimmed(point.normal.x, 7), io::trimmed(point.normal.y, 7),
                 io::trimmed(point.normal.z, 7), length(result.deviations[i]),
                 verdict_name(result.verdict(i)), length(point.tolerance)},
                point.extras);
  }
  return text;
}

}  // namespace trammel::inspection

#include "support/hidden_machine.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trammel::test {
namespace {

Vec3 turned_by(const Vec3& point, const Vec3& angles) {
  return rotated(rotated(rotated(point, {1, 0, 0}, angles.x), {0, 1, 0}, angles.y), {0, 0, 1}, angles.z);
}

}  // namespace

HiddenMachine HiddenMachine::paper_hot() {
  return {.scale = {-10e-6, -40e-6, -25e-6}, .squareness = {32e-6, 99e-6, -72e-6}};
}

HiddenMachine HiddenMachine::with_21_errors(unsigned seed) {
  HiddenMachine machine = paper_hot();
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> any(-1, 1);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t direction = 0; direction < 6; ++direction) {
      const double size = direction == axis ? 0.008 : direction < 3 ? 0.005 : 25e-6;
      machine.motions[axis][direction] = {size * any(random), size * any(random), size * any(random) / 4,
                                          500 + 200 * any(random), 3 * any(random)};
    }
  }
  return machine;
}

Vec3 HiddenMachine::tip(const Vec3& joints) const {
  const Vec3 q = joints - Vec3{380, 215, -250};
  const std::array<Vec3, 3> ways{{{1, squareness.x, 0}, {0, 1, 0}, {squareness.z, -squareness.y, 1}}};
  Vec3 point{0, 0, -120};  // the probe
  for (auto letter = chain.rbegin(); letter != chain.rend(); ++letter) {
    const auto axis = static_cast<std::size_t>(*letter - 'X');
    const auto error = [&](std::size_t direction) {
      const Motion& m = motions[axis][direction];
      const double u = q[axis] / 300;
      return (m.slope + m.bow * u) * u +
             m.wave * std::sin(2 * std::numbers::pi * q[axis] / m.period + m.phase);
    };
    point = turned_by(point, {error(3), error(4), error(5)}) + Vec3{error(0), error(1), error(2)} +
            normalized(ways[axis]) * q[axis] * (1 + scale[axis]);
  }
  return point + Vec3{380, 215, -130};
}

Vec3 HiddenMachine::joints_for(const Vec3& tip) const {
  Vec3 joints = tip;
  for (int pass = 0; pass < 5; ++pass) {
    joints += tip - this->tip(joints);
  }
  return joints;
}

std::vector<identify::CertifiedPoint> seventeen_columns() {
  std::vector<identify::CertifiedPoint> columns;
  constexpr std::array heights{0, 225, 60, 225, 225, 110, 170, 0, 30, 190, 80, 225, 225, 0, 140, 0};
  for (std::size_t i = 0; i < heights.size(); ++i) {
    const std::size_t row = i / 4;
    columns.push_back({"C" + std::to_string(i + 1),
                       {150.0 * static_cast<double>(i % 4) - 225, 350.0 / 3 * static_cast<double>(row) - 175,
                        heights[i] - 112.5}});
  }
  columns.push_back({"C17", {0, 0, 0}});
  return columns;
}

std::vector<identify::CertifiedPoint> grid_of(const Vec3& size, int across, int along, int up) {
  const auto place = [](int index, int count) { return count > 1 ? index / (count - 1.0) - 0.5 : 0.0; };
  std::vector<identify::CertifiedPoint> points;
  for (int i = 0; i < across * along * up; ++i) {
    points.push_back({"H" + std::to_string(i + 1),
                      {size.x * place(i % across, across), size.y * place(i / across % along, along),
                       size.z * place(i / across / along, up)}});
  }
  return points;
}

std::vector<Pose> six_poses() {
  return {{{300, 215, -330}},
          {{460, 215, -320}, {0, 0, 90}},
          {{440, 230, -200}, {0, 0, 180}},
          {{320, 200, -210}, {0, 0, 40}},
          {{380, 215, -260}, {30, 0, 0}},
          {{380, 215, -260}, {0, 30, 270}}};
}

std::vector<identify::KnownLength> three_lengths(const std::vector<identify::CertifiedPoint>& columns) {
  std::vector<identify::KnownLength> lengths;
  for (const auto& [a, b] : {std::pair{0U, 15U}, {3U, 12U}, {0U, 3U}}) {
    lengths.push_back(
        {columns[a].feature, columns[b].feature, norm(columns[a].position - columns[b].position)});
    lengths.back().where = {"lengths.csv", static_cast<int>(lengths.size()) + 1};
  }
  return lengths;
}

std::vector<identify::Reading> probe(const HiddenMachine& machine,
                                     const std::vector<identify::CertifiedPoint>& artifact,
                                     const std::vector<Pose>& poses, double noise, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<identify::Reading> readings;
  for (std::size_t pose = 0; pose < poses.size(); ++pose) {
    for (const identify::CertifiedPoint& point : artifact) {
      const Vec3 tip =
          poses[pose].centre + turned_by(point.position, poses[pose].angles * io::radians_per_degree);
      readings.push_back(
          {std::to_string(pose + 1), point.feature,
           machine.joints_for(tip) + Vec3{normal(random), normal(random), normal(random)} * noise});
      readings.back().where = {"readings.csv", static_cast<int>(readings.size()) + 1};
    }
  }
  return readings;
}

Verdict judge(const HiddenMachine& machine, const identify::Identification& result) {
  std::mt19937 random(99);
  const auto any_reading = [&] {
    return result.residuals[random() % result.residuals.size()].reading.position;
  };
  std::vector<std::array<Vec3, 3>> points;  // wanted, reached without the model, reached with it
  for (int i = 0; i < 200; ++i) {
    const Vec3 from = any_reading();
    const Vec3 target = from + (any_reading() - from) * std::uniform_real_distribution(0.05, 0.5)(random);
    points.push_back({target, machine.tip(target), machine.tip(model::compensated(result.model, target))});
  }
  Verdict verdict;
  for (std::size_t a = 0; a < points.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double wanted = norm(points[a][0] - points[b][0]);
      verdict.before = std::max(verdict.before, std::abs(norm(points[a][1] - points[b][1]) - wanted));
      verdict.after = std::max(verdict.after, std::abs(norm(points[a][2] - points[b][2]) - wanted));
    }
  }
  return verdict;
}

}  // namespace trammel::test

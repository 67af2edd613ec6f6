// Plans scans of random parts, then moves a gauge of its own making along the written G-code, over a part of
// its own making. It shares no geometry with the planner.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "io/number.h"
#include "io/text.h"
#include "support/run.h"
#include "turning/scan_program.h"

namespace trammel::turning {
namespace {

struct DrawnCorner {
  double z;
  double height;
  double radius = 0;
};

// From the front at Z0 towards the chuck: cylinders, cones, shoulders, grooves and fillets.
std::vector<DrawnCorner> random_corners(std::mt19937& random, double height) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  std::vector<DrawnCorner> corners{{0, height}};
  const auto go = [&](double along, double up, double radius = 0) {
    corners.back().radius = radius;
    corners.push_back({corners.back().z - along, corners.back().height + up});
  };
  for (int feature = 0; feature < 4; ++feature) {
    go(between(2.5, 12), 0);
    const double rise = between(1, 4) * (corners.back().height > height + 2 || between(0, 1) < 0.25 ? -1 : 1);
    switch (random() % 4) {
      case 0:
        go(0, rise, between(0, 1) < 0.5 ? 0.9 : 0);
        break;
      case 1:
        go(between(1, 10), rise, between(0, 1) < 0.5 ? 0.9 : 0);
        break;
      case 2:
        go(0, -std::abs(rise));
        go(between(2, 12), 0);
        go(0, std::abs(rise) + between(-0.5, 2));
        break;
      default:
        go(0, std::copysign(between(0.05, 0.6), rise));
    }
  }
  go(12, 0);
  return corners;
}

// Heights on a fine grid, from the front.
class GriddedPart {
 public:
  GriddedPart(const std::vector<DrawnCorner>& corners, const ScanSettings& settings) {
    const double allowance = settings.allowance;
    front_ = settings.allowance_along_x ? 0 : allowance;
    heights_.assign(static_cast<std::size_t>((front_ - corners.back().z) / cell) + 1, -1e9);
    const std::vector<DrawnCorner> path = with_fillets(corners);
    for (std::size_t i = 1; i < path.size(); ++i) {
      const DrawnCorner& a = path[i - 1];
      const DrawnCorner& b = path[i];
      const double size = std::hypot(b.z - a.z, b.height - a.height);
      const double up = settings.allowance_along_x ? allowance : allowance * (a.z - b.z) / size;
      const double forward = settings.allowance_along_x ? 0 : allowance * (b.height - a.height) / size;
      raise(a.z + forward, b.z + forward, [&](double z) {
        return a.height + up + (b.height - a.height) * (z - forward - a.z) / (b.z - a.z);
      });
      if (!settings.allowance_along_x) {
        raise(a.z + allowance, a.z - allowance, [&](double z) {
          return a.height + std::sqrt(std::max(0.0, allowance * allowance - (z - a.z) * (z - a.z)));
        });
      }
    }
  }

  // The chuck stands behind the part.
  [[nodiscard]] double height(double z) const {
    const double at = (front_ - z) / cell;
    if (at < 0 || at >= static_cast<double>(heights_.size() - 1)) {
      return at < 0 ? -1e9 : 1e9;
    }
    const auto i = static_cast<std::size_t>(at);
    return heights_[i] + (heights_[i + 1] - heights_[i]) * (at - static_cast<double>(i));
  }

 private:
  static std::vector<DrawnCorner> with_fillets(const std::vector<DrawnCorner>& corners) {
    std::vector<DrawnCorner> path;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const DrawnCorner& c = corners[i];
      if (c.radius == 0) {
        path.push_back(c);
        continue;
      }
      // Every fillet follows a cylinder.
      const double turn = std::atan2(corners[i + 1].height - c.height, c.z - corners[i + 1].z);
      for (int k = 0; k <= 16; ++k) {
        const double angle = std::abs(turn) * k / 16;
        path.push_back({c.z + c.radius * (std::tan(std::abs(turn) / 2) - std::sin(angle)),
                        c.height + std::copysign(c.radius * (1 - std::cos(angle)), turn)});
      }
    }
    return path;
  }

  template <class Height>
  void raise(double from, double to, Height height) {
    for (auto i = static_cast<std::size_t>(std::max(0.0, std::ceil((front_ - from) / cell)));
         i < heights_.size() && front_ - static_cast<double>(i) * cell > to; ++i) {
      heights_[i] = std::max(heights_[i], height(front_ - static_cast<double>(i) * cell));
    }
  }

  static constexpr double cell = 0.01;
  double front_;
  std::vector<double> heights_;
};

class GaugeMotion {
 public:
  GaugeMotion(const GriddedPart& part, const ScanSettings& settings, bool inside)
      : part_(part), settings_(settings), inside_(inside) {
    const Gauge& gauge = settings.gauge;
    const double r = gauge.ball / 2;
    const double half = gauge.cone_angle / 2;
    for (int i = -12; i <= 12; ++i) {
      add(head_, r * std::sin(i * 0.13), -r * std::cos(i * 0.13));
    }
    for (const double side : {-1.0, 1.0}) {
      const double apex = -r / std::sin(half);
      for (int i = 0; i <= 4; ++i) {
        const double across = r * std::cos(half) + (gauge.body / 2 - r * std::cos(half)) * i / 4;
        add(head_, side * across, apex + across / std::tan(half));
      }
      for (int i = 1; i <= 12 && !inside; ++i) {
        add(head_, side * gauge.body / 2, apex + gauge.body / 2 / std::tan(half) + i);
      }
    }
    for (int i = 0; i < 60 && inside; ++i) {
      bar_.push_back({-gauge.bar / 2 + 1.5 * i, gauge.reach});
    }
  }

  // Empty if nothing is hit.
  std::string follow(const std::string& program) {
    Point at{100, inside_ ? 0.0 : 100.0};
    for (const std::string_view line : io::split_lines(program)) {
      if (!line.starts_with("G0 ") && !line.starts_with("G1 ")) {
        continue;
      }
      Point to = at;
      for (const std::string_view word : io::split_words(line)) {
        const double value = io::parse_number(word.substr(1)).value_or(0);
        to = {word[0] == 'Z' ? value : to.z, word[0] == 'X' ? (inside_ ? -value : value) / 2 : to.h};
      }
      // Only a rapid straight back along the plunger may begin in contact.
      const bool retracts = std::abs(cross(to - at, axis())) < 1e-3 && dot(to - at, axis()) > 0;
      const double give = line.starts_with("G1") || retracts ? settings_.preload : 0;
      const int steps = 1 + static_cast<int>(length(to - at) / 0.5);
      for (int i = 0; i <= steps; ++i) {
        if (hits(at + (to - at) * (static_cast<double>(i) / steps), give)) {
          return std::string(line);
        }
      }
      at = to;
    }
    return {};
  }

 private:
  [[nodiscard]] Point axis() const {
    return {std::sin(settings_.gauge.direction), std::cos(settings_.gauge.direction)};
  }

  void add(std::vector<Point>& points, double across, double along) const {
    points.push_back(axis() * along + Point{axis().h, -axis().z} * across);
  }

  [[nodiscard]] bool hits(Point at, double give) const {
    const Point ball = at + axis() * give;
    const auto head_hits = [&](Point p) { return ball.h + p.h < part_.height(ball.z + p.z) - 0.003; };
    const auto bar_hits = [&](Point p) {
      const double wall = part_.height(at.z + p.z);
      return at.h + p.h < wall || at.h + p.h + settings_.gauge.bar > -wall;
    };
    return std::ranges::any_of(head_, head_hits) || std::ranges::any_of(bar_, bar_hits);
  }

  const GriddedPart& part_;
  ScanSettings settings_;
  bool inside_;
  std::vector<Point> head_;
  std::vector<Point> bar_;
};

Profile profile_through(const std::vector<DrawnCorner>& corners, bool inside) {
  std::string csv = "z,diameter,corner_radius\n";
  for (const DrawnCorner& corner : corners) {
    csv += fmt::format("{},{},{}\n", corner.z, 2 * std::abs(corner.height), corner.radius);
  }
  return profile_of(io::Csv::parse(csv, "part.csv", {"z"}), inside);
}

TEST(TurnCollisions, TheGaugeNeverHitsARandomPart) {
  std::mt19937 random(1990);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  std::size_t spans = 0;
  int caught = 0;
  constexpr int parts = 60;
  for (int round = 0; round < parts; ++round) {
    const bool inside = round % 4 == 3;
    const std::vector<DrawnCorner> corners = random_corners(random, inside ? -between(14, 30) : 20);
    PlanOptions options;
    ScanSettings& settings = options.settings;
    settings.gauge = {.ball = between(1.5, 4),
                      .cone_angle = between(40, 120) * io::radians_per_degree,
                      .body = between(4.5, 9),
                      .direction = round % 4 == 1 ? between(-0.5, 0.5) : 0,
                      .reach = between(4, 8)};
    settings.allowance = round % 3 == 0 ? 0 : between(0.1, 1);
    settings.allowance_along_x = round % 3 == 1;
    settings.mode = round % 5 == 0 ? ScanMode::stops : ScanMode::continuous;
    Planned planned;
    const std::string refusal =
        test::error_from([&] { planned = plan_scan(profile_through(corners, inside), options); });
    if (!refusal.empty()) {
      EXPECT_TRUE(test::contains(refusal, "can reach no cylinder"));
      continue;
    }
    spans += planned.plan.spans.size();
    const std::string program = write_scan_program({planned.plan, {}});
    const GriddedPart part(corners, settings);
    EXPECT_EQ(GaugeMotion(part, settings, inside).follow(program), "") << "part " << round;
    // The check can fail: the same path is no good for a wider gauge.
    settings.gauge.body += 2;
    caught += GaugeMotion(part, settings, inside).follow(program).empty() ? 0 : 1;
  }
  EXPECT_GT(spans, 3U * parts);
  EXPECT_GT(caught, parts / 2);
}

}  // namespace
}  // namespace trammel::turning

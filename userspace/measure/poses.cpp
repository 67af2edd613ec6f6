#include "measure/poses.h"

#include <fmt/core.h>

#include <cmath>

#include "io/csv.h"
#include "io/text.h"
#include "metrology/fits.h"

namespace trammel::measure {

std::vector<Pose> parse_poses(std::string_view bytes, const std::string& name, io::Units units) {
  const io::Csv csv = io::Csv::parse(bytes, name, {"pose", "angle"}, units);
  if (csv.size() > max_poses) {
    io::fail_at({name}, "there are {} poses, and the limit is {}", csv.size(), max_poses);
  }
  std::vector<Pose> poses;
  for (const io::CsvRow& row : csv) {
    const auto radians = [&](const char* column, double limit) {
      const double degrees = row.has(column) ? row.number(column) : 0;
      if (std::abs(degrees) > limit) {
        io::fail_at(row.where(), "{} is {:g} degrees, and must be from -{:g} to {:g}", column, degrees, limit,
                    limit);
      }
      return degrees * io::radians_per_degree;
    };
    Pose pose{row.text("pose"), radians("angle", 360), radians("tilt_x", 60), radians("tilt_y", 60)};
    if (row.has("x") || row.has("y") || row.has("z")) {
      pose.origin = row.point();
    }
    pose.note = row.has("note") ? row.text("note") : "";
    for (const Pose& other : poses) {
      if (io::same_letters(other.name, pose.name)) {
        io::fail_at(row.where(), "pose {} comes twice", io::excerpt(pose.name));
      }
    }
    poses.push_back(pose);
  }
  return poses;
}

metrology::Placement placement_of(const Pose& pose) {
  return metrology::compose(
      metrology::placement_from(pose.origin.value_or(Vec3{}), {pose.tilt_x, pose.tilt_y, 0}),
      metrology::placement_from({}, {0, 0, pose.angle}));
}

std::vector<identify::Reading> planned_readings(const Artifact& artifact, const std::vector<Pose>& poses) {
  const Vec3 own_middle = metrology::centroid(positions_of(artifact));
  std::vector<Vec3> middles;
  for (const Pose& pose : poses) {
    if (pose.origin) {
      middles.push_back(metrology::place(placement_of(pose), own_middle));
    }
  }
  std::vector<identify::Reading> readings;
  for (const Pose& pose : poses) {
    metrology::Placement placement = placement_of(pose);
    if (!pose.origin) {
      placement.origin = metrology::centroid(middles) - metrology::turn(placement, own_middle);
    }
    for (const Feature& feature : artifact) {
      readings.push_back({pose.name, feature.name, metrology::place(placement, feature.position)});
    }
  }
  return readings;
}

std::string instruction_for(const Pose& pose) {
  const auto degrees = [](double radians) { return std::abs(radians) / io::radians_per_degree; };
  std::string text = pose.angle == 0
                         ? "Lay the artifact with its X along the machine's X"
                         : fmt::format("Turn the artifact's X {:g} degrees {} from the machine's X",
                                       degrees(pose.angle), pose.angle > 0 ? "anticlockwise" : "clockwise");
  if (pose.tilt_x != 0) {
    text += fmt::format(", raise its {}Y side by {:g} degrees", pose.tilt_x > 0 ? '+' : '-',
                        degrees(pose.tilt_x));
  }
  if (pose.tilt_y != 0) {
    text += fmt::format(", raise its {}X side by {:g} degrees", pose.tilt_y > 0 ? '-' : '+',
                        degrees(pose.tilt_y));
  }
  if (pose.origin) {
    text += fmt::format(", with its origin at G53 X{:g} Y{:g} Z{:g} (mm)", pose.origin->x, pose.origin->y,
                        pose.origin->z);
  }
  return text + ", and clamp it." + (pose.note.empty() ? "" : " " + io::printable(pose.note));
}

}  // namespace trammel::measure

#include "identify/layout.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "io/text.h"

namespace trammel::identify {
namespace {

// Numbers names in the order of their first use. Letter case does not matter.
class Names {
 public:
  std::size_t add(const std::string& name) {
    return numbers_.emplace(io::lower(name), numbers_.size()).first->second;
  }
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const {
    const auto found = numbers_.find(io::lower(name));
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }
  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

 private:
  std::map<std::string, std::size_t> numbers_;
};

void resolve_names(const std::vector<const Reading*>& readings, const Artifact& artifact, Layout& layout) {
  Names features;
  Names poses;
  layout.features = artifact.certificate;
  for (const CertifiedPoint& point : artifact.certificate) {
    features.add(point.feature);
  }
  for (const Reading* reading : readings) {
    if (!features.find(reading->feature)) {
      if (layout.certified) {
        io::fail_at(reading->where,
                    "feature {} is not in the certificate. Correct its name, or pass --drop for it.",
                    io::excerpt(reading->feature));
      }
      layout.features.push_back({reading->feature});
    }
    const double warmth =
        reading->temperature.value_or(artifact.certified_temperature) - artifact.certified_temperature;
    layout.sightings.push_back(
        {reading, poses.add(reading->pose), features.add(reading->feature), 1 + artifact.expansion * warmth});
    if (poses.size() > max_poses || (!layout.certified && features.size() > max_uncertified_features)) {
      io::fail_at(reading->where, "the limits are {} poses and, without a certificate, {} features",
                  max_poses, max_uncertified_features);
    }
  }
  layout.poses.resize(poses.size());
  for (const KnownLength& known : artifact.lengths) {
    const auto end = [&](const std::string& name) {
      const auto found = features.find(name);
      if (!found) {
        io::fail_at(known.where, "there is no reading of feature {}", io::excerpt(name));
      }
      return *found;
    };
    layout.gauges.push_back({&known, end(known.feature_a), end(known.feature_b)});
  }
}

}  // namespace

// Without a certificate the first pose defines the artifact, and each later one adds the features that it
// alone has.
void place_poses(Layout& layout) {
  std::vector<std::vector<const Sighting*>> waiting(layout.poses.size());
  for (const Sighting& sighting : layout.sightings) {
    waiting[sighting.pose].push_back(&sighting);
  }
  std::vector<bool> known(layout.features.size(), layout.certified);
  const auto anchors = [&](const std::vector<const Sighting*>& pose) {
    return std::pair(
        std::count_if(pose.begin(), pose.end(), [&](const Sighting* s) { return known[s->feature]; }),
        pose.size());
  };
  for (std::size_t done = 0; done < waiting.size(); ++done) {
    const auto next = std::max_element(waiting.begin(), waiting.end(),
                                       [&](const auto& a, const auto& b) { return anchors(a) < anchors(b); });
    const std::vector<const Sighting*> pose = std::exchange(*next, {});
    std::vector<Vec3> body;
    std::vector<Vec3> measured;
    std::set<std::size_t> seen;
    for (const Sighting* sighting : pose) {
      seen.insert(sighting->feature);
      if (known[sighting->feature] && !sighting->muted) {
        body.push_back(layout.features[sighting->feature].position * sighting->growth);
        measured.push_back(sighting->reading->position);
      }
    }
    if (seen.size() < 2) {
      io::fail_at(
          pose[0]->reading->where,
          "pose {} has only one feature, which shows nothing. Check the pose column, or remove the row.",
          io::excerpt(pose[0]->reading->pose));
    }
    metrology::Placement& placement = layout.poses[pose[0]->pose];
    placement = body.empty() ? metrology::Placement{.origin = pose[0]->reading->position}
                             : metrology::fit_placement(body, measured);
    for (const Sighting* sighting : pose) {
      if (!known[sighting->feature] && !sighting->muted) {
        known[sighting->feature] = true;
        layout.features[sighting->feature].position =
            metrology::place(metrology::inverse(placement), sighting->reading->position) / sighting->growth;
      }
    }
  }
  for (Sighting& sighting : layout.sightings) {
    sighting.joints = layout.expected(sighting);
  }
}

Layout lay_out(const std::vector<const Reading*>& readings, const Artifact& artifact) {
  if (readings.empty()) {
    io::fail("no readings are left to fit");
  }
  if (readings.size() > max_readings) {
    io::fail_at(readings[max_readings]->where,
                "the limit is {} readings. Average the repeats, or use fewer poses.", max_readings);
  }
  Layout layout;
  layout.certified = !artifact.certificate.empty();
  layout.box = {readings[0]->position, readings[0]->position};
  for (const Reading* reading : readings) {
    layout.box = {lowest(layout.box.low, reading->position), highest(layout.box.high, reading->position)};
  }
  resolve_names(readings, artifact, layout);
  if (norm(layout.box.high - layout.box.low) < 1) {
    io::fail_at(layout.file(), "all the readings lie within 1 mm, so they show nothing of the machine");
  }
  place_poses(layout);
  return layout;
}

}  // namespace trammel::identify

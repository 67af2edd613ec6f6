#include "measure/artifact.h"

#include "io/csv.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::measure {
namespace {

constexpr double least_feature_size = 1;
constexpr double greatest_feature_size = 1000;

// "front left": as seen from the front, with X to the right and Y to the back.
Vec3 corner_sides(const io::CsvRow& row) {
  const std::string text = io::replaced(io::replaced(io::lower(row.text("corner")), "-", " "), "_", " ");
  const std::vector<std::string_view> words = io::split_words(text);
  Vec3 outward{0, 0, 1};
  for (const std::string_view word : words) {
    outward.x += (word == "right" ? 1 : 0) - (word == "left" ? 1 : 0);
    outward.y += (word == "back" ? 1 : 0) - (word == "front" ? 1 : 0);
  }
  if (words.size() != 2 || outward.x == 0 || outward.y == 0) {
    io::fail_at(row.where(), "corner is {}, and must be front left, front right, back left or back right",
                io::excerpt(row.text("corner")));
  }
  return outward;
}

Feature feature_in(const io::CsvRow& row, std::optional<double> diameter) {
  Feature feature{row.text("feature"), Shape::Sphere, row.point()};
  const std::string name = io::excerpt(feature.name);
  if (row.has("corner") && row.has("diameter")) {
    io::fail_at(row.where(), "feature {} has both a diameter and a corner. Give one of them.", name);
  }
  if (row.has("corner")) {
    feature.shape = Shape::Corner;
    feature.outward = corner_sides(row);
    feature.size = row.length("size");
  } else if (row.has("diameter") || diameter) {
    feature.size = row.has("diameter") ? row.length("diameter") : diameter.value_or(0);
  } else {
    io::fail_at(row.where(),
                "feature {} has no diameter and no corner. Add one of those columns, or pass "
                "--sphere DIAMETER.",
                name);
  }
  if (feature.size < least_feature_size || feature.size > greatest_feature_size) {
    io::fail_at(row.where(),
                "feature {} measures {:g} mm, and must be from {:g} to {:g} mm. Check the units.", name,
                feature.size, least_feature_size, greatest_feature_size);
  }
  return feature;
}

}  // namespace

Artifact parse_artifact(std::string_view bytes, const std::string& name, io::Units units,
                        std::optional<double> diameter) {
  const io::Csv csv = io::Csv::parse(bytes, name, {"feature", "x", "y", "z"}, units);
  if (csv.size() > max_features) {
    io::fail_at({name}, "there are {} features, and the limit is {}", csv.size(), max_features);
  }
  Artifact artifact;
  for (const io::CsvRow& row : csv) {
    const Feature feature = feature_in(row, diameter);
    for (const Feature& other : artifact) {
      if (io::same_letters(other.name, feature.name)) {
        io::fail_at(row.where(), "feature {} comes twice", io::excerpt(feature.name));
      }
      if (norm(other.position - feature.position) <= radius_of(other) + radius_of(feature)) {
        io::fail_at(row.where(), "features {} and {} overlap. Check their coordinates and the units.",
                    io::excerpt(other.name), io::excerpt(feature.name));
      }
    }
    artifact.push_back(feature);
  }
  return artifact;
}

Artifact read_artifact(const std::filesystem::path& path, io::Units units, std::optional<double> diameter) {
  return parse_artifact(io::read_bytes(path, io::max_text_bytes), path.string(), units, diameter);
}

double radius_of(const Feature& feature) { return feature.shape == Shape::Sphere ? feature.size / 2 : 0; }

std::vector<Vec3> positions_of(const Artifact& artifact) {
  std::vector<Vec3> positions;
  for (const Feature& feature : artifact) {
    positions.push_back(feature.position);
  }
  return positions;
}

std::vector<identify::CertifiedPoint> certificate_of(const Artifact& artifact) {
  std::vector<identify::CertifiedPoint> certificate;
  for (const Feature& feature : artifact) {
    certificate.push_back({feature.name, feature.position});
  }
  return certificate;
}

}  // namespace trammel::measure

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "identify/readings.h"
#include "model/machine_model.h"

namespace trammel::identify {

// What is known of the artifact: a certificate, or else a few lengths.
struct Artifact {
  std::vector<CertifiedPoint> certificate{};
  std::vector<KnownLength> lengths{};
  double expansion = 0;               // per kelvin; applies to readings that have a temperature
  double certified_temperature = 20;  // °C
};

inline constexpr std::size_t max_readings = 10'000;
inline constexpr std::size_t max_poses = 200;
inline constexpr std::size_t max_uncertified_features = 200;

struct Options {
  std::optional<rt::Chain> chain{};  // by default the one that explains the readings best
  std::vector<std::string> drop{};   // FEATURE, or POSE:FEATURE
  bool keep_outliers = false;        // fit them with the rest, instead of refusing
};

struct Residual {
  Reading reading;
  Vec3 before{};  // mm from the artifact, placed as well as possible, with no model
  Vec3 after{};
};

struct Identification {
  model::MachineModel model;
  std::vector<Residual> residuals;
  std::vector<CertifiedPoint> artifact;  // as certified, or as found
  std::size_t poses = 0;
  double noise = 0;                  // standard deviation of one coordinate of a reading, mm
  double effective_parameters = 0;   // how rich a model the data supported
  double uncertainty = 0;            // standard, of the length across the measured box that is least sure, mm
  std::vector<rt::Term> unseen;      // no reading depends on them, so they are zero
  std::vector<rt::Term> confounded;  // seen only in sums with others
  std::vector<std::string> warnings;
};

// Fits the machine's errors and each pose. Throws io::Error for readings that cannot be fitted, and for an
// outlier, which it names.
Identification identify(const std::vector<Reading>& readings, const Artifact& artifact,
                        const Options& options = {});

// The terms that such readings would leave unseen or confounded. Their positions need only be roughly right.
std::vector<rt::Term> unseen_terms(const std::vector<Reading>& planned, const Artifact& artifact,
                                   const Options& options = {});

std::vector<std::string> term_names(const std::vector<rt::Term>& terms);
// "EZX, EZY, EA0Z".
std::string term_list(const std::vector<rt::Term>& terms);

}  // namespace trammel::identify

#include "probe/bore_macro.h"

#include "cycles/run.h"
#include "io/error.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "machine/controller.h"
#include "numeric/statistics.h"
#include "probe/touches.h"

namespace trammel::probe {
namespace {

constexpr const char* bore_program = R"(G21 G90 G94
G0 Z[{z} + 20]
G0 X{x} Y{y}
G0 Z{z}
(PROBEOPEN {log})
#<angle> = 7
o1 repeat [24]
  G0 X[{x} + {start} * COS[#<angle>]] Y[{y} + {start} * SIN[#<angle>]]
  G38.2 X[{x} + {end} * COS[#<angle>]] Y[{y} + {end} * SIN[#<angle>]] F{feed}
  G0 X[{x} + {start} * COS[#<angle>]] Y[{y} + {start} * SIN[#<angle>]]
  #<angle> = [#<angle> + 15]
o1 endrepeat
(PROBECLOSE)
G0 X{x} Y{y}
G0 Z[{z} + 20]
M2
)";

}  // namespace

Bore measure_bore(machine::Controller& controller, const Gauge& ring, const Vec3& centre, double feed) {
  constexpr double margin = 0.1;  // mm
  const io::TempDir folder;
  const std::filesystem::path log = folder / "bore.txt";
  const double radius = ring.contact_radius();
  const std::filesystem::path program = folder.write(
      "bore.ngc",
      fmt::format(fmt::runtime(bore_program), fmt::arg("x", centre.x), fmt::arg("y", centre.y),
                  fmt::arg("z", centre.z), fmt::arg("start", radius - margin),
                  fmt::arg("end", radius + margin), fmt::arg("feed", feed), fmt::arg("log", log.string())));
  std::string error = cycles::run_watched(controller, program, [] {});
  if (cycles::is_probing_race(error)) {
    controller.mdi(fmt::format("G0 X{} Y{}", centre.x, centre.y));
    error = cycles::run_watched(controller, program, [] {});
  }
  if (!error.empty()) {
    io::fail("{}", error);
  }
  Bore bore;
  std::vector<Vec3> points;
  const std::string text = io::read_text(log);
  for (const std::string_view line : io::split_lines(text)) {
    const std::vector<std::string_view> words = io::split_words(line);
    points.push_back(
        {io::parse_number(words.at(0)).value(), io::parse_number(words.at(1)).value(), centre.z});
    bore.azimuths.push_back(azimuth_of(points.back() - centre));
  }
  bore.circle = metrology::fit_circle(points);
  bore.diameter = 2 * bore.circle.radius + ring.ball;
  bore.out_of_roundness = numeric::range(bore.circle.residuals);
  return bore;
}

}  // namespace trammel::probe

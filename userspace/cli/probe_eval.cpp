#include "cli/command.h"
#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"
#include "probe/model.h"

namespace trammel::cli {
namespace {

class ProbeEval : public Command {
  void declare(Options& options) override {
    options.add("MAP", map_, "A probe.toml").required().input();
    options.add("DIRECTIONS", directions_, "CSV with dx,dy,dz and, if wanted, feed").required().input();
    options.add("--feed", feed_, "For rows that give none").length().between(0, 1e5);
  }

  int run(Context& context) override {
    const probe::EdgeModel edge = probe::parse_model(io::read_text(map_), map_.string()).trip;
    const io::Csv directions = io::Csv::read(directions_, {"dx", "dy", "dz"}, context.units());
    const int decimals = context.units() == io::Units::Inch ? 8 : 6;
    std::string csv = "dx,dy,dz,pretravel\n";
    std::vector<Summary> rows;
    std::size_t outside = 0;
    for (const io::CsvRow& row : directions) {
      const Vec3 direction = row.direction();
      const double pretravel = probe::pretravel(edge, direction, feed_of(row, edge));
      const Vec3 given{row.number("dx"), row.number("dy"), row.number("dz")};
      if (context.json()) {
        rows.push_back(Summary()
                           .number("dx", given.x, 6)
                           .number("dy", given.y, 6)
                           .number("dz", given.z, 6)
                           .error("pretravel", pretravel));
      } else {
        csv += fmt::format("{},{},{},{}\n", io::trimmed(given.x, 12), io::trimmed(given.y, 12),
                           io::trimmed(given.z, 12),
                           io::fixed(pretravel / io::mm_per(context.units()), decimals));
      }
      const double tilt = rt::tilt_of(direction);
      outside += tilt < edge.map.lowest_tilt - margin || tilt > edge.map.highest_tilt + margin ? 1U : 0U;
    }
    if (outside > 0) {
      context.warn(
          fmt::format("{} of {} directions lie beyond the tilts that were touched, where the map is a guess",
                      outside, directions.size()));
    }
    if (context.json()) {
      context.print(Summary().table("directions", std::move(rows)));
    } else {
      context.write(csv);
    }
    return 0;
  }

  // A map that knows no feed of its own holds for whatever feed it was made at.
  [[nodiscard]] std::optional<double> feed_of(const io::CsvRow& row, const probe::EdgeModel& edge) const {
    const std::optional<double> feed = row.has("feed") ? row.length("feed") : feed_;
    if (feed && *feed < 0) {
      io::fail_at(row.where(), "the feed is negative");
    }
    return edge.feed > 0 ? feed : std::nullopt;
  }

  static constexpr double margin = 10 * io::radians_per_degree;
  Path map_;
  Path directions_;
  std::optional<double> feed_;
};

const Register<ProbeEval> probe_eval_command{"probe eval", "Print a map's pre-travel in given directions"};

}  // namespace
}  // namespace trammel::cli

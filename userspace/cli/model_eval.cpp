#include "cli/command.h"
#include "io/csv.h"
#include "io/number.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class ModelEval : public Command {
  void declare(Options& options) override {
    options.add("MODEL", model_, "A machine.toml").required().input();
    options.add("POINTS", points_, "CSV with x,y,z in machine coordinates").required().input();
    options.add("--tool-offset", conditions_.tool, "Tool offset (G43); by default the one measured with")
        .length();
    options
        .add("--direction", conditions_.direction, "For each axis 1 forward, -1 reverse, or 0 for the mean")
        .between(-1, 1);
  }

  int run(Context& context) override {
    const model::MachineModel model = model::read_machine(model_);
    const io::Csv points = io::Csv::read(points_, {"x", "y", "z"}, context.units());
    std::string csv = "x,y,z,ex,ey,ez\n";
    std::vector<Summary> rows;
    std::size_t outside = 0;
    for (const io::CsvRow& row : points) {
      const Vec3 q = row.point();
      const Vec3 e = model::error_at(model, q, conditions_);
      if (context.json()) {
        rows.push_back(json_row(q, e));
      } else {
        csv += cells(q, context.units()) + "," + cells(e, context.units()) + "\n";
      }
      outside += model.measured && distance_from(*model.measured, q) > margin ? 1U : 0U;
    }
    if (outside > 0) {
      context.warn(fmt::format("{} of {} points lie outside the measured volume, where the model is a guess",
                               outside, points.size()));
    }
    if (context.json()) {
      context.print(Summary().table("points", std::move(rows)));
    } else {
      context.write(csv);
    }
    return 0;
  }

  static double distance_from(const model::Box& box, const Vec3& q) {
    return norm(q - highest(box.low, lowest(q, box.high)));
  }

  static std::string cells(const Vec3& mm, io::Units units) {
    const Vec3 value = mm / io::mm_per(units);
    const int decimals = units == io::Units::Inch ? 8 : 6;
    return io::fixed(value.x, decimals) + "," + io::fixed(value.y, decimals) + "," +
           io::fixed(value.z, decimals);
  }

  static Summary json_row(const Vec3& q, const Vec3& e) {
    Summary row;
    row.length("x", q.x).length("y", q.y).length("z", q.z).error("ex", e.x).error("ey", e.y).error("ez", e.z);
    return row;
  }

  static constexpr double margin = 5;  // mm
  Path model_;
  Path points_;
  model::Conditions conditions_;
};

const Register<ModelEval> model_eval_command{"model eval", "Print a model's error at given points"};

}  // namespace
}  // namespace trammel::cli

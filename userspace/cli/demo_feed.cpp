#include "cli/feed_summary.h"
#include "feed/report.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

class DemoFeed : public Command {
  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the programs and the report");
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    const Path original = folder_ / "3D_Chips.ngc";
    const Path rescheduled = folder_ / "3D_Chips-feed.ngc";
    const Path report = folder_ / "feed.html";
    // LinuxCNC ships it with its feeds scaled up 10,000 times, for simulated machines.
    io::write_atomic(original, io::replaced(io::read_text(sample), "#<fscale> = 10000.0", "#<fscale> = 1.0"));

    const gcode::Program program = gcode::read_program(original);
    const std::array cutters{stock::parse_cutter("1:ball:10")};
    feed::Options options;
    options.setup.stock.emplace(0, stock::Box{{-50, -50, -50}, {50, 50, 0}});
    options.limits.all = {.removal_rate = 20'000, .min_feed = 50, .max_feed = 3000};
    const feed::Result result = feed::reschedule(program, stock::find_cutters(program, cutters), options);
    io::write_atomic(rescheduled, result.text);
    feed::make_report(program, result).write(report);
    context.print(
        summarise_feed(context, result).text("output", rescheduled.string()).text("report", report.string()));
    return 0;
  }

  static constexpr const char* sample = "/usr/share/linuxcnc/ncfiles/3D_Chips.ngc";
  Path folder_ = "trammel-demo";
};

const Register<DemoFeed> demo_feed_command{"demo feed", "Reschedule the feeds of LinuxCNC's 3D_Chips.ngc"};

}  // namespace
}  // namespace trammel::cli

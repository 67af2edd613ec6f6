#include <algorithm>
#include <array>

#include "cli/command.h"
#include "cli/thermal_session.h"
#include "io/file.h"
#include "io/paths.h"
#include "io/time.h"
#include "machine/sandbox.h"
#include "numeric/statistics.h"
#include "report/plots.h"
#include "thermal/report.h"
#include "thermal/sensor_fit.h"
#include "thermal/virtual_fixture.h"

namespace trammel::cli {
namespace {

// Days of work on a simulated mill whose clock runs fast, and stands still while the probe is at work.
class SimulatedShop {
 public:
  // Of full load, for one hour.
  struct Duty {
    double spindle;
    double axes;
  };
  using Duties = std::array<Duty, 8>;

  // The worst true error at the corners of the working volume, mm.
  struct Shift {
    std::vector<double> hours;
    std::vector<double> untracked;
    std::vector<double> tracked;
  };

  SimulatedShop(const Context& context, ThermalFiles files)
      : context_(context), files_(std::move(files)), simulation_(warming_mill()) {
    controller_.make_ready();
    machine::plant::place(thermal::bodies_of(thermal::read_fixture(files_.fixture),
                                             hal_.get(machine::plant::pin("ball-diameter")) / 2));
    for (const double x : {0.0, 760.0}) {
      for (const double y : {0.0, 430.0}) {
        for (const double z : {-500.0, -100.0}) {
          cold_errors_.push_back({{x, y, z}, machine::plant::error_at({x, y, z})});
        }
      }
    }
    cold_errors_.push_back({parked, machine::plant::error_at(parked)});
  }

  Shift work(const Duties& duties) {
    Shift shift;
    refresh();
    judge(0, shift);
    for (std::size_t hour = 0; hour < duties.size(); ++hour) {
      for (int step = 1; step <= steps_an_hour; ++step) {
        pass_time(duties[hour], 3600.0 / steps_an_hour);
        judge(static_cast<double>(hour) + static_cast<double>(step) / steps_an_hour, shift);
      }
      refresh();
      judge(static_cast<double>(hour + 1), shift);
      context_.progress("hours", static_cast<double>(hour + 1) / static_cast<double>(duties.size()));
    }
    return shift;
  }

  void pass_time(const Duty& duty, double seconds) {
    clock_ += seconds;
    machine::plant::set("heat.spindle", duty.spindle);
    machine::plant::set("heat.axes", duty.axes);
    machine::plant::set("heat.stop-at", clock_);
    controller_.wait_until([this](const machine::Status&) { return caught_up(); }, "the simulated clock");
  }

 private:
  static constexpr int steps_an_hour = 6;
  static constexpr Vec3 parked{760, 430, -10};

  static machine::SimulationOptions warming_mill() {
    machine::SimulationOptions options = thermal::quick_mill();
    options.hal = {machine::plant::hal_command(machine::plant::Preset::cold),
                   "setp simplant.0.heat.stop-at 0", "setp simplant.0.heat.clock-rate 20000",
                   "setp volcomp.0.temperature-filter-time 0"};
    return options;
  }

  [[nodiscard]] bool caught_up() const {
    bool done = hal_.get(machine::plant::pin("heat.time")) >= clock_;
    for (int input = 0; input < 3; ++input) {
      const std::string pin = fmt::format("volcomp.0.temperature-{}", input);
      done = done && std::abs(hal_.get(pin) - hal_.get(pin + "-used")) < 1e-6;
    }
    return done && hal_.get_bit("volcomp.0.settled");
  }

  void refresh() {
    context_.warn(
        ThermalSession(controller_, files_, thermal::quick_settings, false).run(start_ + clock_).warnings);
    controller_.mdi(fmt::format("G53 G0 X{} Y{} Z{}", parked.x, parked.y, parked.z));
    pass_time({}, 0);
  }

  // The machine cannot be at eight corners at once, so the correction there is worked out from the table and
  // the temperatures. Where it does stand, the tool tip must bear that out.
  void judge(double hour, Shift& shift) const {
    const model::MachineModel table = model_in_force();
    const model::Conditions now{.temperatures = read_sensors(hal_, "volcomp.0").used};
    double untracked = 0;
    double tracked = 0;
    for (const auto& [place, cold] : cold_errors_) {
      const Vec3 heat = machine::plant::error_at(place) - cold;
      const Vec3 left = heat - model::error_at(table, place, now);
      untracked = std::max(untracked, norm(heat));
      tracked = std::max(tracked, norm(left));
      if (place == parked && norm(machine::plant::true_tip() - parked - cold - left) > 1e-4) {
        io::fail("the tool tip is not where the table should put it");
      }
    }
    shift.hours.push_back(hour);
    shift.untracked.push_back(untracked);
    shift.tracked.push_back(tracked);
  }

  const Context& context_;
  ThermalFiles files_;
  machine::Simulation simulation_;
  machine::Controller controller_;
  machine::HalClient hal_;
  std::vector<std::pair<Vec3, Vec3>> cold_errors_;
  double start_ = io::now();
  double clock_ = 0;
};

class DemoThermal : public Command {
  using Shift = SimulatedShop::Shift;

  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the cycle, the history, the table and the report");
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    const ThermalFiles files{folder_ / "demo-thermal.toml"};
    io::write_atomic(files.fixture, io::read_bytes(io::data_dir() / "configs/thermal.toml", 1U << 20U));
    std::filesystem::remove(files.state());
    std::filesystem::remove(files.history());
    machine::enter_sandbox();

    context.note("Starting LinuxCNC on a simulated mill that warms up as it works");
    SimulatedShop shop(context, files);
    context.note("First shift: probing four posts every hour");
    const Shift first =
        shop.work({{{1, 1}, {1, 0.3}, {0.4, 1}, {1, 1}, {0, 0}, {0.8, 0.6}, {1, 1}, {0.5, 0.9}}});
    context.note("Learning from that shift how three temperatures drive the errors");
    load_thermal_layer({thermal::fit_sensors(thermal::read_history(files.history())).layer});
    shop.pass_time({0, 0}, 16 * 3600);
    context.note("Second shift, with other work: hourly refreshes, and the sensors in between");
    const Shift second =
        shop.work({{{1, 0.8}, {0.7, 1}, {1, 1}, {0.1, 0.1}, {1, 0.5}, {1, 1}, {0.9, 1}, {0.3, 0.6}}});

    const Path report = folder_ / "thermal.html";
    write_report(report, first, second, thermal::read_history(files.history()));
    context.print(Summary()
                      .text("machine", "simulated")
                      .group("refreshes_alone", summary_of(first))
                      .group("refreshes_and_sensors", summary_of(second))
                      .text("history", files.history().string())
                      .text("report", report.string()));
    return 0;
  }

  static double worst(const std::vector<double>& errors) { return numeric::largest_magnitude(errors); }
  static double percent_removed(const Shift& shift) {
    return 100 * (1 - worst(shift.tracked) / worst(shift.untracked));
  }

  static Summary summary_of(const Shift& shift) {
    Summary summary;
    summary.error("worst_error_without_tracking", worst(shift.untracked))
        .error("worst_error_with_tracking", worst(shift.tracked));
    return summary.number("removed", percent_removed(shift), 1, "%");
  }

  static report::Svg plot_of(const char* title, const Shift& shift, double top) {
    report::Plot plot{.title = title,
                      .x_label = "hours",
                      .y_label = "µm",
                      .y_range = report::Range{0, top * 1e3},
                      .width = report::half_width};
    plot.series = {{"without tracking", shift.hours, shift.untracked, report::Colour::Before},
                   {"with tracking", shift.hours, shift.tracked, report::Colour::After}};
    for (report::Series& series : plot.series) {
      std::ranges::transform(series.y, series.y.begin(), [](double mm) { return mm * 1e3; });
    }
    return report::draw(plot);
  }

  static void write_report(const Path& path, const Shift& first, const Shift& second,
                           const thermal::History& history) {
    const double top = 1.05 * std::max(worst(first.untracked), worst(second.untracked));
    report::Page page("Thermal tracking", "Two shifts on a simulated mill, run by LinuxCNC");
    page.key_figures({{"Worst thermal error", report::microns(worst(second.untracked))},
                      {"With refreshes and sensors", report::microns(worst(second.tracked))},
                      {"Removed", fmt::format("{:.1f}%", percent_removed(second))},
                      {"Removed by refreshes alone", fmt::format("{:.1f}%", percent_removed(first))}});
    page.figures(
        {plot_of("First shift: hourly refreshes", first, top),
         plot_of("Second shift: refreshes and sensors", second, top)},
        "The worst true error at the corners of the working volume, which only the simulation knows.");
    thermal::add_history(page, history);
    page.write(path);
  }

  Path folder_ = "trammel-demo";
};

const Register<DemoThermal> demo_thermal_command{"demo thermal",
                                                 "Warm a simulated mill up, with and without tracking"};

}  // namespace
}  // namespace trammel::cli

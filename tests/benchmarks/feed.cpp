// The speed of the Z-map against stamping, and of `trammel feed` against LinuxCNC only reading the program.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include <chrono>
#include <cmath>

#include "io/file.h"
#include "stock/machining.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel {
namespace {

constexpr stock::Box blank{{-178, -178, -77}, {178, 178, 0}};
constexpr stock::Cutter end_mill{stock::Shape::flat, 12.7};
constexpr double grid = 0.2;

// Spirals of 1 mm moves, layer below layer.
std::string spiral_program(std::int64_t lines) {
  std::string text = "G21 G90 S2000 M3\nT1 M6\nG0 X0 Y0 Z1\nG1 F1000\n";
  double angle = 0;
  double z = -1;
  for (std::int64_t line = 0; line < lines; ++line) {
    const double radius = 5 + 0.5 * angle;
    text += fmt::format("X{:.3f} Y{:.3f} Z{}\n", radius * std::cos(angle), radius * std::sin(angle), z);
    angle += 1 / radius;
    if (radius > 170) {
      angle = 0;
      z -= 1;
    }
  }
  return text + "M2\n";
}

// The impeller where ../shared has it, else spirals of as many lines.
std::filesystem::path roughing(benchmark::State& state) {
  static const io::TempDir folder;
  const auto impeller = test::shared_path("programs/impeller.ngc");
  state.SetLabel(impeller ? "impeller.ngc" : "spirals, since ../shared is not there");
  return impeller ? *impeller : folder.write("spirals.ngc", spiral_program(200'000));
}

template <class Action>
double seconds_of(const Action& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The paper's way: lower every cell under the cutter, at every cell's length of path.
double stamp_all(const gcode::Program& program) {
  const auto side = static_cast<int>((blank.high.x - blank.low.x) / grid);
  const double radius = end_mill.radius() / grid;
  std::vector<float> heights(static_cast<std::size_t>(side * side));
  double volume = 0;
  for (const gcode::Move& move : program.moves) {
    const int steps =
        move.kind == gcode::Motion::rapid ? 0 : static_cast<int>(std::ceil(gcode::length(move) / grid));
    for (int step = 1; step <= steps; ++step) {
      const Vec3 tip = gcode::point_at(move, static_cast<double>(step) / steps);
      const Vec3 at = (tip - blank.low) / grid;
      const auto z = static_cast<float>(std::max(tip.z, blank.low.z));
      for (int y = std::max(0, static_cast<int>(at.y - radius)); y < side && y <= at.y + radius; ++y) {
        for (int x = std::max(0, static_cast<int>(at.x - radius)); x < side && x <= at.x + radius; ++x) {
          float& height = heights[static_cast<std::size_t>(std::ptrdiff_t{y} * side + x)];
          if ((x - at.x) * (x - at.x) + (y - at.y) * (y - at.y) <= radius * radius && height > z) {
            volume += (height - z) * grid * grid;
            height = z;
          }
        }
      }
    }
  }
  return volume;
}

void zmap_against_stamping(benchmark::State& state) {
  const gcode::Program program = gcode::read_program(roughing(state));
  const stock::Tools tools = stock::find_cutters(program, std::array{stock::NumberedCutter{1, end_mill}});
  double stamped = 0;
  const double stamping = seconds_of([&] { stamped = stamp_all(program); });
  for ([[maybe_unused]] auto run : state) {
    stock::Machining machining;
    const double sweeping = seconds_of([&] {
      machining = stock::machine_stock(
          program, tools, {.stock = {{0, blank}}, .one_piece = false, .grid = grid, .progress = {}});
    });
    const double swept = stock::ZMap(blank, grid).volume() - machining.pieces[0].map.volume();
    state.counters = {{"stamping_s", stamping},
                      {"sweeping_s", sweeping},
                      {"times_faster", stamping / sweeping},
                      {"volume_ratio", swept / stamped}};
  }
}

void run_feed(const std::filesystem::path& program, const io::TempDir& folder) {
  test::trammel_output({"feed", program, "-o", folder / "out.ngc", "--stock=-178,-178,-77,178,178,0",
                        "--tool=1:flat:12.7", "--max-mrr=60000", "--min-feed=100", "--max-feed=3000",
                        "--grid=0.2"});
}

double peak_child_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

void feed_against_rs274(benchmark::State& state) {
  const std::filesystem::path program = roughing(state);
  const io::TempDir home;  // rs274 truncates $HOME/.tool.mmap
  home.write("tool.tbl", "T1 P1\n");
  const double reading = seconds_of([&] {
    const auto read =
        io::run_process({"rs274", "-t", "tool.tbl", "-g", program, "/dev/null"},
                        {.folder = home.path(), .environment = {"HOME=" + home.path().string()}});
    if (read.status != 0) {
      state.SkipWithError("rs274 failed");
    }
  });
  for ([[maybe_unused]] auto run : state) {
    const double feeding = seconds_of([&] { run_feed(program, home); });
    state.counters = {
        {"rs274_s", reading}, {"times_rs274", feeding / reading}, {"peak_MB", peak_child_megabytes()}};
  }
}

void feed_by_lines(benchmark::State& state) {
  const io::TempDir folder;
  const auto program = folder.write("spirals.ngc", spiral_program(state.range(0)));
  for ([[maybe_unused]] auto run : state) {
    const double seconds = seconds_of([&] { run_feed(program, folder); });
    state.counters = {{"us_per_line", 1e6 * seconds / static_cast<double>(state.range(0))},
                      {"peak_MB", peak_child_megabytes()}};
  }
}

BENCHMARK(feed_against_rs274)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
BENCHMARK(feed_by_lines)
    ->Arg(250'000)
    ->Arg(2'000'000)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK(zmap_against_stamping)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace trammel

// `trammel linearize` on 100,000 blocks, against LinuxCNC only reading the result.
#include <fmt/core.h>
#include <sys/resource.h>

#include <chrono>
#include <cmath>

#include "io/file.h"
#include "support/run.h"

namespace {

using namespace trammel;

// A wavy spiral about a blade, which passes near the pole twice in each wave of A.
std::string five_axis_program(int blocks) {
  std::string text = "G21 G90 G94\nG0 X40 Y0 Z20 A0 C0\nF800\n";
  for (int block = 1; block <= blocks; ++block) {
    const double turn = 0.02 * block;
    const double radius = 40 + 8 * std::sin(5 * turn);
    text += fmt::format("G1 X{:.3f} Y{:.3f} Z{:.3f} A{:.3f} C{:.3f}\n", radius * std::cos(turn),
                        radius * std::sin(turn), 20 - 1e-4 * block, 45 * std::sin(0.7 * turn),
                        170 * std::sin(0.6 * turn));
  }
  return text + "M2\n";
}

struct Time {
  double wall = 1e9;
  double cpu = 1e9;
};

double children_cpu() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

template <class Action>
Time best_of_three(Action action) {
  Time best;
  for (int run = 0; run < 3; ++run) {
    const double cpu = children_cpu();
    const auto start = std::chrono::steady_clock::now();
    action();
    best.wall =
        std::min(best.wall, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    best.cpu = std::min(best.cpu, children_cpu() - cpu);
  }
  return best;
}

}  // namespace

int main() {
  const io::TempDir folder;
  const auto input = folder.write("in.ngc", five_axis_program(100'000));
  std::string summary;
  const Time own = best_of_three([&] {
    summary = test::trammel_output({"linearize", input, "-o", folder / "out.ngc", "--kins", "xyzac-trt",
                                    "--y-offset=20", "--z-offset=10", "--tolerance=0.002", "--json"});
  });
  int status = 0;
  const Time reading = best_of_three([&] {
    // rs274 empties ~/.tool.mmap.
    status |= io::run_process({"rs274", "-g", "out.ngc", "/dev/null"},
                              {.folder = folder.path(), .environment = {"HOME=" + folder.path().string()}})
                  .status;
  });
  fmt::print("100000 blocks at 0.002 mm become {}\n{:22}{:>8}{:>8}\n",
             test::json_number(summary, "feed_blocks_after"), "", "wall s", "CPU s");
  fmt::print("{:22}{:8.2f}{:8.2f}\n", "trammel linearize", own.wall, own.cpu);
  fmt::print("{:22}{:8.2f}{:8.2f}\n", "rs274 -g, the result", reading.wall, reading.cpu);
  fmt::print("{:22}{:8.2f}{:8.2f}  (target: at most 4)\n", "ratio", own.wall / reading.wall,
             own.cpu / reading.cpu);
  return status;
}

#include <fmt/core.h>

#include <array>
#include <chrono>
#include <cstdio>

#include "cli/artifact_options.h"
#include "cli/probing_options.h"
#include "identify/identify.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "measure/measurement.h"
#include "measure/readings_file.h"

namespace trammel::cli {
namespace {

class Measure : public Command {
  static constexpr const char* only_pose = "1";
  static constexpr double coldest = -20;  // °C
  static constexpr double hottest = 80;

  void declare(Options& options) override {
    artifact_options_.declare(options);
    options.add("-o,--output", output_, "The readings; each cycle and its log go beside them").output();
    options.add("--pose", pose_, "Add these readings to the file under this name");
    options.add("--poses", poses_, "CSV of poses to be led through: pose,angle[,tilt_x,tilt_y,x,y,z]")
        .input();
    options.add("--lengths", lengths_, "The known lengths, if there is no certificate").input();
    options.add("--plan", plan_only_, "Only say what the poses would leave unseen");
    options.add("--resume", resume_, "Go on after a stop");
    options.add("--write-only", write_only_, "Only write the cycle, to be run by hand");
    options.add("--collect", collect_, "Take the readings from the log of a cycle that was run by hand");
    options.add("--temperature", temperature_, "Of the artifact, in °C").between(coldest, hottest);
    options.add("--temperature-pin", temperature_pin_, "A HAL pin or signal that gives it");
    options.add("--ball", job_.setup.ball, "Diameter of the stylus ball").length().between(0.1, 25);
    options.add("--search", job_.search, "How far off the placement may be").length().between(0.1, 50);
    options.add("--margin", job_.setup.margin, "The same, once it is located").length().between(0.1, 50);
    options.add("--clearance", job_.setup.clearance, "G53 Z at which the probe clears everything").length();
    options.add("--nine-points", nine_points_, "Touch each sphere at nine places instead of five");
    probing_.declare(options);
  }

  int run(Context& context) override {
    check_usage();
    job_.artifact = artifact_options_.read(context);
    job_.setup.sphere_points = nine_points_ ? 9 : 5;
    job_.progress = [&](const std::string& what, double fraction) { context.progress(what, fraction); };
    const std::vector<measure::Pose> poses =
        poses_.empty() ? std::vector{artifact_options_.pose(pose_.empty() ? only_pose : pose_)}
                       : measure::parse_poses(io::read_bytes(poses_, io::max_text_bytes), poses_.string(),
                                              context.units());
    if (plan_only_) {
      context.print(foresight(context, poses));
      return 0;
    }
    measure::ReadingsFile file(output_, context.units());
    if (pose_.empty() && poses_.empty()) {
      require_no_other_pose(file);
    }
    if (write_only_) {
      context.print(write_cycle(context, file, poses.front()));
    } else if (poses_.empty()) {
      context.print(measure_pose(context, file, poses.front(), resume_));
    } else {
      context.print(lead_through(context, file, poses));
    }
    return 0;
  }

  void check_usage() const {
    if (int{plan_only_} + int{resume_} + int{write_only_} + int{collect_} > 1) {
      throw UsageError("give only one of --plan, --resume, --write-only and --collect");
    }
    if (!poses_.empty() && (!pose_.empty() || artifact_options_.placed() || write_only_ || collect_)) {
      throw UsageError("--poses gives each pose's name and placement, and runs the cycles itself");
    }
    if (temperature_ && !temperature_pin_.empty()) {
      throw UsageError("give --temperature or --temperature-pin, not both");
    }
    if (io::trim(pose_) != pose_) {
      throw UsageError("--pose must not start or end with a space");
    }
  }

  void require_no_other_pose(const measure::ReadingsFile& file) const {
    for (const identify::Reading& reading : file.readings()) {
      if (reading.pose != only_pose) {
        io::fail_at({output_.string()},
                    "it already holds pose {}. Pass --pose NAME to add to it, or name another "
                    "file.",
                    io::excerpt(reading.pose));
      }
    }
  }

  [[nodiscard]] Summary foresight(const Context& context, const std::vector<measure::Pose>& poses) const {
    identify::Artifact known;
    if (lengths_.empty()) {
      known.certificate = measure::certificate_of(job_.artifact);
    } else {
      known.lengths = identify::read_lengths(lengths_, context.units());
    }
    const std::vector<identify::Reading> planned = measure::planned_readings(job_.artifact, poses);
    std::vector<std::string> unseen;
    for (const rt::Term term : identify::unseen_terms(planned, known)) {
      unseen.emplace_back(rt::term_name(term));
    }
    Vec3 low = planned.front().position;
    Vec3 high = low;
    for (const identify::Reading& reading : planned) {
      low = lowest(low, reading.position);
      high = highest(high, reading.position);
    }
    return Summary()
        .count("poses", poses.size())
        .count("features", job_.artifact.size())
        .text("artifact",
              lengths_.empty() ? "taken as certified; pass --lengths if it is not" : "not certified")
        .point("volume_covered", high - low)
        .texts("unseen", unseen);
  }

  void prepare_job(const measure::ReadingsFile& file, const measure::Pose& pose) {
    job_.program = file.program_for(pose.name);
    job_.setup.placement = measure::placement_of(pose);
    for (const Path& made :
         {job_.program, cycles::log_path(job_.program), measure::setup_path(job_.program)}) {
      for (const Path& input : {artifact_options_.path(), poses_, lengths_}) {
        if (!input.empty() && io::same_file(made, input)) {
          io::fail_at({input.string()}, "the cycle's files would replace this input. Name another output.");
        }
      }
    }
  }

  Summary write_cycle(const Context& context, const measure::ReadingsFile& file, const measure::Pose& pose) {
    if (!pose.origin) {
      throw UsageError("--write-only needs --origin");
    }
    prepare_job(file, pose);
    job_.settings = probing_.settings();
    measure::write_cycle(job_);
    context.note("Run the cycle in LinuxCNC. Then give this command again, with --collect for --write-only.");
    return Summary().text("cycle", job_.program.string());
  }

  Summary lead_through(const Context& context, measure::ReadingsFile& file,
                       const std::vector<measure::Pose>& poses) {
    context.note(foresight(context, poses).to_text(context.units()));
    cycles::require_ready(machine::Controller().status());
    std::vector<Summary> done;
    bool resuming = resume_;
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const measure::Pose& pose = poses[i];
      if (resuming && file.has(pose.name)) {
        continue;
      }
      resuming = resuming && std::filesystem::exists(measure::setup_path(file.program_for(pose.name)));
      context.note(fmt::format("Pose {} of {}, {}. {}", i + 1, poses.size(), io::excerpt(pose.name),
                               resuming ? "Leave the artifact as it lies." : measure::instruction_for(pose)));
      if (!pose.origin && !resuming) {
        context.note(fmt::format("Jog the probe to just above {}.", io::excerpt(job_.artifact.front().name)));
      }
      wait_for_operator(context);
      done.push_back(measure_pose(context, file, pose, resuming));
      context.note(done.back().to_text(context.units()));
      resuming = false;
    }
    return Summary().text("readings", output_.string()).count("poses_measured", done.size());
  }

  void wait_for_operator(const Context& context) {
    for (std::array<char, 256> line{};;) {
      context.note(temperature_pin_.empty()
                       ? "Press Enter to probe, after typing the artifact's temperature in °C "
                         "if it has changed."
                       : "Press Enter to probe.");
      if (std::fgets(line.data(), line.size(), stdin) == nullptr) {
        io::fail("the input ended. The poses so far are saved: go on with --resume.");
      }
      if (io::trim(line.data()).empty()) {
        return;
      }
      const std::optional<double> typed = io::parse_decimal(line.data());
      if (typed && *typed >= coldest && *typed <= hottest) {
        temperature_ = typed;
        return;
      }
      context.warn(fmt::format("{} is no temperature from {} to {} °C", io::excerpt(io::trim(line.data())),
                               coldest, hottest));
    }
  }

  [[nodiscard]] std::optional<double> temperature() const {
    if (temperature_pin_.empty()) {
      return temperature_;
    }
    const double reading = machine::HalClient().get(temperature_pin_);
    if (!(reading >= coldest && reading <= hottest)) {
      io::fail("{} reads {:g}, which is no temperature from {} to {} °C", temperature_pin_, reading, coldest,
               hottest);
    }
    return reading;
  }

  measure::Measurement probe(const Context& context, const measure::Pose& pose, bool resume) {
    machine::Controller controller;
    const machine::Status status = controller.status();
    cycles::require_ready(status);
    job_.settings = probing_.settings(&status);
    const measure::Runner runner = measure::runner_on(controller);
    try {
      measure::Measurement result =
          resume
              ? measure::resume(job_, runner)
              : measure::measure(job_, runner, pose.origin ? std::nullopt : std::optional(status.position));
      warn_of_partial_corrections(controller, context);
      return result;
    } catch (const cycles::Stopped& stop) {
      if (!std::filesystem::exists(measure::setup_path(job_.program))) {
        throw;
      }
      io::fail("{} To go on from there, give this command again with --resume.", stop.what());
    }
  }

  Summary measure_pose(const Context& context, measure::ReadingsFile& file, const measure::Pose& pose,
                       bool resume) {
    prepare_job(file, pose);
    const auto start = std::chrono::steady_clock::now();
    const std::optional<double> warmth = temperature();
    const measure::Measurement result = collect_ ? measure::collect(job_) : probe(context, pose, resume);
    context.warn(result.warnings);
    file.put(measure::readings_of(result, job_.artifact, pose.name, warmth));

    const std::vector<Vec3> nominal = measure::positions_of(job_.artifact);
    std::vector<Vec3> shown;
    std::vector<Vec3> uncompensated;
    for (const measure::Finding& finding : result.findings) {
      shown.push_back(finding.machine);
      uncompensated.push_back(finding.uncompensated);
    }
    const Vec3 angles = metrology::angles_of(result.setup.placement) / io::radians_per_degree;
    return Summary()
        .text("readings", output_.string())
        .text("cycle", job_.program.string())
        .text("pose", pose.name)
        .count("features", result.findings.size())
        .point("origin", result.setup.placement.origin)
        .numbers("turned_about_xyz", {angles.x, angles.y, angles.z}, 3, "degrees")
        .length("stylus_diameter", result.setup.ball)
        .error("worst_distance_error", metrology::worst_distance_error(nominal, shown))
        .error("without_compensation", metrology::worst_distance_error(nominal, uncompensated))
        .count("false_trips", static_cast<std::size_t>(result.false_trips))
        .duration("time", machine::Seconds(std::chrono::steady_clock::now() - start).count());
  }

  ArtifactOptions artifact_options_;
  ProbingOptions probing_{{.back_off = 0.3, .repeats = 2}};
  measure::Job job_;
  Path output_ = "readings.csv";
  Path poses_;
  Path lengths_;
  std::string pose_;
  std::string temperature_pin_;
  std::optional<double> temperature_;
  bool plan_only_ = false;
  bool resume_ = false;
  bool write_only_ = false;
  bool collect_ = false;
  bool nine_points_ = false;
};

const Register<Measure> measure_command{"measure", "Probe an artifact on the running machine"};

}  // namespace
}  // namespace trammel::cli

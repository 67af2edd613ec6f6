#include <cmath>

#include "cli/feed_summary.h"
#include "cli/stock_options.h"
#include "feed/report.h"
#include "io/error.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "stock/saved.h"

namespace trammel::cli {
namespace {

class Feed : public Command {
  // A flag whose values are V for all tools, or N:V for tool N.
  struct LimitFlag {
    const char* name;
    std::optional<double> feed::Limits::*limit;
    int length_power;
    const char* help;
    std::vector<std::string> words{};
  };

  void declare(Options& options) override {
    options.add("IN", input_, "The G-code program").required().input();
    options.add("-o,--output", output_, "The rescheduled program").required().output();
    stock_.declare(options, true);
    options
        .add("--reference", references_,
             "The cut whose volume per tooth all cuts are to match. With no load "
             "given at all, it is the program's typical cut.")
        .shown_as("[N:]WIDTH,DEPTH[,FEED]");
    for (LimitFlag& flag : flags_) {
      options.add(flag.name, flag.words, flag.help).shown_as("[N:]VALUE");
    }
    options.add("--mode", mode_, "finishing splits blocks where the load changes; roughing only sets F")
        .one_of({"finishing", "roughing"});
    options.add("--growth", growth_, "Most new moves, in percent of the old; 200 are always allowed")
        .between(0, 1e6);
    options.add("--chipping", chipping_, "Warn where the programmed load is this many times the limit")
        .positive();
    options
        .add("--accel", acceleration_,
             "The machine's acceleration per s². By default from --ini, else 500 mm/s².")
        .length()
        .between(1, 1e6);
    options.add("--rapid", rapid_, "The machine's rapid feed. By default from --ini, else 6000 mm/min.")
        .length()
        .between(1, 1e7);
    options.add("--save-stock", save_stock_, "Save what is left, as --stock for the next program").output();
    options.report(report_);
  }

  int run(Context& context) override {
    feed::Options options{
        .limits = limits(context.units()),
        .schedule = {mode_ == "roughing" ? feed::Mode::roughing : feed::Mode::finishing, growth_ / 100},
        .chipping = chipping_};
    const auto cutters = stock_.cutters(context.units());
    options.setup = stock_.setup(context.units(), {output_, save_stock_, report_});
    context.progress("Reading", 0);
    const gcode::Program program = stock_.read(input_, context.units());
    const stock::Tools tools = stock::find_cutters(program, cutters);
    match_tools(options.limits, tools, cutters, context);
    options.dynamics = dynamics(program.options.machine, options.limits);
    options.setup.progress = [&](double done) { context.progress("Cutting the stock model", done); };

    const feed::Result result = feed::reschedule(program, tools, options);
    const std::string left = save_stock_.empty() ? "" : saved_stock(result.machining);
    const std::string page = report_.empty() ? "" : feed::make_report(program, result).html();
    io::write_atomic(output_, result.text);
    if (!save_stock_.empty()) {
      io::write_atomic(save_stock_, left);
    }
    if (!report_.empty()) {
      io::write_atomic(report_, page);
    }
    context.warn(gcode::travel_warnings(program));
    context.print(summarise_feed(context, result).text("output", output_.string()));
    return 0;
  }

  // The limits that `word` is for. Takes its "N:" off.
  static feed::Limits& addressed(feed::LimitTable& table, std::string_view flag, std::string_view& word) {
    const std::size_t colon = word.find(':');
    if (colon == std::string_view::npos) {
      return table.all;
    }
    const auto tool = io::parse_integer(word.substr(0, colon));
    if (!tool || *tool < 0 || *tool > 99'999'999) {
      throw UsageError(
          fmt::format("{} {}: a tool number must stand before the colon", flag, io::excerpt(word)));
    }
    word.remove_prefix(colon + 1);
    return table.by_tool[static_cast<int>(*tool)];
  }

  static double amount(std::string_view flag, std::string_view word) {
    const double value = io::parse_number(word).value_or(0);
    if (value < 1e-6 || value > 1e12) {
      throw UsageError(fmt::format(
          "{} needs a number greater than 0{}, not {}", flag,
          flag == "--material" ? fmt::format(" or one of {}", feed::material_names) : "", io::excerpt(word)));
    }
    return value;
  }

  [[nodiscard]] feed::LimitTable limits(io::Units units) const {
    const double unit = io::mm_per(units);
    feed::LimitTable table;
    for (const LimitFlag& flag : flags_) {
      for (std::string_view word : flag.words) {
        std::optional<double>& limit = addressed(table, flag.name, word).*flag.limit;
        const auto named =
            flag.limit == &feed::Limits::specific_energy ? feed::specific_energy_of(word) : std::nullopt;
        limit = named ? *named : amount(flag.name, word) * std::pow(unit, flag.length_power);
      }
    }
    for (std::string_view word : references_) {
      feed::Limits& limits = addressed(table, "--reference", word);
      const auto fields = io::split(word, ',');
      if (fields.size() != 2 && fields.size() != 3) {
        throw UsageError(
            fmt::format("--reference needs WIDTH,DEPTH or WIDTH,DEPTH,FEED, not {}", io::excerpt(word)));
      }
      const auto field = [&](std::size_t i) { return amount("--reference", fields[i]) * unit; };
      limits.reference = {field(0), field(1), fields.size() == 3 ? std::optional(field(2)) : std::nullopt};
    }
    if (table.all.min_feed.value_or(0) > table.all.max_feed.value_or(feed::unlimited)) {
      throw UsageError("--min-feed is above --max-feed");
    }
    return table;
  }

  // A single --tool also serves before the first tool change, and so do its limits.
  static void match_tools(feed::LimitTable& limits, const stock::Tools& tools,
                          const std::vector<stock::NumberedCutter>& given, const Context& context) {
    const int stand_in = given.size() == 1 && tools.find(0) != nullptr ? given[0].tool : 0;
    for (const auto& [tool, own] : limits.by_tool) {
      if (tool != stand_in && tools.find(tool) == nullptr) {
        context.warn(fmt::format(
            "limits are given for T{}, but no such cutter is known to cut in this program", tool));
      }
    }
    if (limits.by_tool.contains(stand_in)) {
      limits.by_tool.try_emplace(0, limits.by_tool.at(stand_in));
    }
  }

  // A machine that is not described can at least do the top feed that it is given.
  [[nodiscard]] feed::Dynamics dynamics(const gcode::Machine& machine, const feed::LimitTable& limits) const {
    const double top_feed = limits.all.max_feed.value_or(0);
    const bool faster = !rapid_ && machine.ini.empty() && top_feed > feed::default_rapid;
    return feed::dynamics_of(machine, acceleration_, faster ? top_feed : rapid_);
  }

  static std::string saved_stock(const stock::Machining& machining) {
    if (machining.pieces.size() != 1) {
      io::fail("--save-stock saves one piece, and this program cuts {}", machining.pieces.size());
    }
    return stock::saved_bytes(machining.pieces[0].map);
  }

  Path input_;
  Path output_;
  Path save_stock_;
  Path report_;
  StockOptions stock_;
  std::vector<std::string> references_;
  std::array<LimitFlag, 7> flags_{{
      {"--max-mrr", &feed::Limits::removal_rate, 3,
       "Highest removal rate, in mm³/min. This and the next six flags may repeat, with N: for tool N."},
      {"--max-chip", &feed::Limits::chip, 1, "Greatest chip thickness; needs --flutes"},
      {"--flutes", &feed::Limits::flutes, 0, "Number of teeth"},
      {"--max-power", &feed::Limits::power, 0, "Highest power at the cutter, in kW; needs --material"},
      {"--material", &feed::Limits::specific_energy, 0,
       "Specific cutting energy in J/mm³, or a name such as aluminium or steel"},
      {"--min-feed", &feed::Limits::min_feed, 1,
       "Lowest feed. By default a quarter of the typical programmed feed."},
      {"--max-feed", &feed::Limits::max_feed, 1,
       "Top feed, also in air. By default twice the typical programmed feed."},
  }};
  std::string mode_ = "finishing";
  double growth_ = 100 * feed::ScheduleOptions{}.growth;
  double chipping_ = feed::Options{}.chipping;
  std::optional<double> acceleration_;
  std::optional<double> rapid_;
};

const Register<Feed> feed_command{"feed", "Reschedule a milling program's feeds for an even chip load"};

}  // namespace
}  // namespace trammel::cli

#include "feed/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "io/number.h"
#include "io/text.h"
#include "numeric/statistics.h"
#include "report/plots.h"

namespace trammel::feed {
namespace {

using report::Colour;

constexpr std::size_t plotted_points = 1200;
constexpr double picture_cells = 240;  // along the piece's longer side

std::string minutes_text(double seconds) { return io::fixed(seconds / 60, seconds < 600 ? 2 : 1) + " min"; }

// The greatest value in each of many short runs of the steps from `begin` to `end`.
template <class Value>
report::Series series_along(const Result& result, std::size_t begin, std::size_t end, std::string name,
                            Colour colour, const Value& value) {
  report::Series series{.name = std::move(name), .colour = colour};
  const std::size_t run = (end - begin) / plotted_points + 1;
  double along = 0;
  for (std::size_t i = 0; i < end; along += result.machining.steps[i++].length) {
    if (i >= begin && (i - begin) % run == 0) {
      series.x.push_back(along);
      series.y.push_back(0);
    }
    if (i >= begin) {
      series.y.back() = std::max<double>(series.y.back(), value(i));
    }
  }
  return series;
}

report::Svg load_plot(const Result& result, std::size_t begin, std::size_t end, std::string title) {
  const auto load = [&](const Outcome& outcome, std::string name, Colour colour) {
    return series_along(result, begin, end, std::move(name), colour, [&](std::size_t i) {
      return 100 * outcome.feeds[i] / result.loading.loads[i].allowed_feed();
    });
  };
  return report::draw(report::Plot{
      .title = std::move(title),
      .x_label = "Path at feed (mm)",
      .y_label = "Load (% of the limit)",
      .series = {load(result.before, "before", Colour::Before), load(result.after, "after", Colour::After)},
      .limits = {{"limit", 100}}});
}

report::Svg feed_plot(const Result& result, std::size_t begin, std::size_t end) {
  const auto feed = [&](const Outcome& outcome, std::string name, Colour colour) {
    return series_along(result, begin, end, std::move(name), colour,
                        [&](std::size_t i) { return outcome.feeds[i]; });
  };
  return report::draw(report::Plot{
      .title = "Feed about the heaviest cut",
      .x_label = "Path at feed (mm)",
      .y_label = "Feed (mm/min)",
      .series = {feed(result.before, "before", Colour::Before), feed(result.after, "after", Colour::After)}});
}

// A piece seen from above, in cells of one size.
class Picture {
 public:
  explicit Picture(const stock::ZMap& map)
      : map_(map),
        size_(map.box().high - map.box().low),
        columns_(static_cast<std::size_t>(std::ceil(picture_cells * size_.x / std::max(size_.x, size_.y)))),
        rows_(static_cast<std::size_t>(std::ceil(picture_cells * size_.y / std::max(size_.x, size_.y)))),
        lowest_(rows_, std::vector<double>(columns_, map.box().high.z)),
        feeds_(rows_, std::vector<double>(columns_, NAN)) {}

  // Each cell keeps the feed of the cut that reached lowest in it.
  void stamp(const stock::Cutter& cutter, const Vec3& tip, double feed) {
    const double reach = std::max(cutter.radius(), 0.7 * size_.x / static_cast<double>(columns_));
    const Vec3 at = tip - map_.box().low;
    for (std::size_t row = cell(at.y - reach, size_.y, rows_); row <= cell(at.y + reach, size_.y, rows_);
         ++row) {
      for (std::size_t column = cell(at.x - reach, size_.x, columns_);
           column <= cell(at.x + reach, size_.x, columns_); ++column) {
        const Vec3 out = centre(column, row) - tip;
        const double distance = std::sqrt(out.x * out.x + out.y * out.y);
        const double z = tip.z + stock::underside_height(cutter, std::min(distance, cutter.radius()));
        if (distance <= reach && z < lowest_[row][column]) {
          lowest_[row][column] = z;
          feeds_[row][column] = feed;
        }
      }
    }
  }

  [[nodiscard]] std::vector<report::Svg> draw(std::string_view name) const {
    const stock::Box& box = map_.box();
    report::HeatMap feeds{.title = fmt::format("{}: the feed that cut each place", name),
                          .x_label = "X (mm)",
                          .y_label = "Y (mm)",
                          .x = {box.low.x, box.high.x},
                          .y = {box.low.y, box.high.y},
                          .rows = feeds_,
                          .scale = {"mm/min"},
                          .equal_scales = true,
                          .height = 440};
    report::HeatMap heights = feeds;
    feeds.scale.range = usual_feeds();
    heights.title = fmt::format("{}: the part as it is left", name);
    heights.scale = {"mm high"};
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t column = 0; column < columns_; ++column) {
        const Vec3 at = centre(column, row);
        heights.rows[row][column] = map_.height(at.x, at.y) - box.low.z;
        if (heights.rows[row][column] < 1e-3) {
          heights.rows[row][column] = feeds.rows[row][column] = NAN;
        }
      }
    }
    return {report::draw(feeds), report::draw(heights)};
  }

 private:
  // A few places cut at the top feed would take up most of the colours.
  [[nodiscard]] std::optional<report::Range> usual_feeds() const {
    std::vector<double> all;
    for (const std::vector<double>& row : feeds_) {
      std::ranges::copy_if(row, std::back_inserter(all), [](double feed) { return std::isfinite(feed); });
    }
    const report::Range range{numeric::quantile(all, 0), numeric::quantile(all, 0.93)};
    return range.high > range.low ? std::optional(range) : std::nullopt;
  }

  static std::size_t cell(double place, double size, std::size_t count) {
    return static_cast<std::size_t>(
        std::clamp(place / size * static_cast<double>(count), 0.0, static_cast<double>(count - 1)));
  }
  [[nodiscard]] Vec3 centre(std::size_t column, std::size_t row) const {
    return map_.box().low +
           Vec3{size_.x * (static_cast<double>(column) + 0.5) / static_cast<double>(columns_),
                size_.y * (static_cast<double>(row) + 0.5) / static_cast<double>(rows_), 0};
  }

  const stock::ZMap& map_;
  Vec3 size_;
  std::size_t columns_;
  std::size_t rows_;
  std::vector<std::vector<double>> lowest_;
  std::vector<std::vector<double>> feeds_;
};

void add_pieces(report::Page& page, const gcode::Program& program, const Result& result) {
  const stock::Machining& machining = result.machining;
  std::vector<Picture> pictures;
  for (const stock::Workpiece& piece : machining.pieces) {
    pictures.emplace_back(piece.map);
  }
  for (std::size_t i = 0; i < machining.steps.size(); ++i) {
    const stock::Step& step = machining.steps[i];
    if (step.removal.depth > 0 && machining.unseen[step.move] == stock::Unseen::no) {
      const gcode::State& state = program.state(program.moves[step.move]);
      const std::size_t piece = machining.piece_at(state.frame);
      const Vec3 tip = gcode::point_at(program.tool_path(step.move).back(), step.until);
      pictures[piece].stamp(result.loading.tools.at(state.tool).cutter.cutter,
                            stock::on_piece(machining.pieces[piece].frame, state.frame, tip),
                            result.after.feeds[i]);
    }
  }
  for (std::size_t n = 0; n < pictures.size(); ++n) {
    page.figures(pictures[n].draw(stock::offset_name(machining.pieces[n].frame.system)));
  }
}

}  // namespace

std::string describe(int tool, const ToolPlan& plan) {
  std::vector<std::string> parts;
  if (plan.reference_rate < unlimited) {
    parts.push_back(
        fmt::format("{} {:.3g} mm² at {:.0f} mm/min ({:.0f} mm³/min)",
                    plan.learned ? "no load given, so the reference is its typical cut," : "reference cut",
                    plan.reference_rate / plan.typical_feed, plan.typical_feed, plan.reference_rate));
  }
  if (plan.removal_rate < unlimited) {
    parts.push_back(fmt::format("at most {:.0f} mm³/min", plan.removal_rate));
  }
  if (plan.chip_feed < unlimited) {
    parts.push_back(fmt::format("chips no thicker than in a slot at {:.0f} mm/min", plan.chip_feed));
  }
  parts.push_back(
      fmt::format("feed {} to {} mm/min", io::trimmed(plan.min_feed, 1), io::trimmed(plan.max_feed, 1)));
  return fmt::format("{}{} (from {}): {}", tool == 0 ? "" : fmt::format("T{}, ", tool),
                     stock::describe(plan.cutter.cutter), plan.cutter.source, io::join(parts, "; "));
}

report::Page make_report(const gcode::Program& program, const Result& result) {
  report::Page page("Feed schedule",
                    std::filesystem::path(program.name).filename().string() + ", simulated on a Z-map");
  const Outcome& before = result.before;
  const Outcome& after = result.after;
  page.key_figures(
      {{"Predicted time", minutes_text(before.seconds) + " → " + minutes_text(after.seconds)},
       {"Peak load", fmt::format("{:.0f}% → {:.0f}%", 100 * before.peak_load, 100 * after.peak_load)},
       {"Moves", fmt::format("{} → {}", before.moves, after.moves)},
       {"Removed", fmt::format("{:.0f} mm³", result.volume)}});
  for (const auto& [tool, plan] : result.loading.tools) {
    page.paragraph(describe(tool, plan));
  }
  if (const std::vector<Load>& loads = result.loading.loads; !loads.empty()) {
    const auto heaviest =
        static_cast<std::size_t>(std::ranges::max_element(loads, {}, &Load::section) - loads.begin());
    const std::size_t begin = heaviest - std::min(heaviest, plotted_points / 3);
    const std::size_t end = std::min(loads.size(), begin + 2 * plotted_points / 3);
    page.heading("Load and feed")
        .figure(load_plot(result, 0, loads.size(), "Peak load along the whole path"));
    page.heading("The cut part");
    add_pieces(page, program, result);
    page.heading("The heaviest cut");
    page.figure(load_plot(result, begin, end, "Load about the heaviest cut"))
        .figure(feed_plot(result, begin, end));
  }
  if (!result.warnings.empty() || !result.notes.empty()) {
    page.heading("Warnings and notes").warnings(result.warnings);
  }
  for (const std::string& note : result.notes) {
    page.paragraph(note);
  }
  return page;
}

}  // namespace trammel::feed

#include "cycles/log.h"

#include <fmt/core.h>

#include <cmath>

#include "cycles/failure.h"
#include "io/csv.h"
#include "io/error.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::cycles {
namespace {

// Follows a log line by line. Each run of the cycle, the first or a resumed one, starts with a heading.
class LogReader {
 public:
  LogReader(const std::string& name, const Plan& plan) : where_{name, 0}, plan_(plan) {}

  void read(std::string_view line) {
    ++where_.line;
    words_ = io::split_words(line);
    if (words_.empty()) {
      return;
    }
    if (is("trammel-cycle", 3)) {
      heading();
    } else if (!running_) {
      io::fail_at(where_, "this is not the log of a probing cycle");
    } else if (is("tool", 3)) {
      tool();
    } else if (is("touch", 2)) {
      touch();
    } else if (is("hit", 9) && !open_.empty()) {
      open_.back().push_back({point(1), point(1) + point(7), point(4)});
    } else if (is("lobing", 4) && !open_.empty() && !open_.back().empty()) {
      open_.back().back().lobing = point(1);
      open_.back().back().feed = number(4);
    } else if (is("false-trip", 0)) {
      ++log_.false_trips;
    } else if (is("done", 1)) {
      done();
    } else if (is("end", 1)) {
      end();
    } else {
      damaged();
    }
  }

  Log take() { return std::move(log_); }

 private:
  [[nodiscard]] bool is(std::string_view keyword, std::size_t values) const {
    return words_[0] == keyword && words_.size() == values + 1;
  }
  [[noreturn]] void damaged() const { io::fail_at(where_, "the log is damaged here. Run the cycle again."); }
  [[nodiscard]] double number(std::size_t word) const {
    const std::optional<double> value = io::parse_decimal(words_[word]);
    if (!value || std::abs(*value) > 1000 * io::max_length) {
      damaged();
    }
    return *value;
  }
  [[nodiscard]] std::size_t index(std::size_t word, std::size_t highest) const {
    const double value = number(word);
    if (value < 0 || value > static_cast<double>(highest) || value != std::floor(value)) {
      damaged();
    }
    return static_cast<std::size_t>(value);
  }
  [[nodiscard]] Vec3 point(std::size_t word) const {
    return {number(word), number(word + 1), number(word + 2)};
  }
  // The station that the line names, which must be the next.
  [[nodiscard]] const Station& station() const {
    if (index(1, plan_.stations.size() - 1) != log_.stations.size()) {
      damaged();
    }
    return plan_.stations[log_.stations.size()];
  }

  void heading() {
    if (words_[1] != "1") {
      io::fail_at(where_, "the log has format {}, and this Trammel reads format 1", io::excerpt(words_[1]));
    }
    if (words_[2] != fingerprint(plan_)) {
      io::fail_at(where_,
                  "the log is of another cycle: its points or their placement differ. Give the same "
                  "files and options as when the cycle was written, or start afresh.");
    }
    log_.stations.resize(index(3, log_.stations.size()));
    log_.complete = false;
    log_.failure.clear();
    open_.clear();
    running_ = true;
  }

  void tool() {
    const double length = number(2);
    if (!log_.stations.empty() && std::abs(length - log_.tool_length) > 1e-4) {
      io::fail_at(where_,
                  "the cycle was resumed with a tool length of {:.4f} mm, and begun with {:.4f} mm. "
                  "Start afresh.",
                  length, log_.tool_length);
    }
    log_.tool = static_cast<int>(number(1));
    log_.tool_length = length;
    log_.hal_readable = number(3) != 0;
  }

  // A touch that comes again replaces the try before it.
  void touch() {
    const std::size_t at = index(2, station().touches.size() - 1);
    if (at != open_.size() && at + 1 != open_.size()) {
      damaged();
    }
    open_.resize(at);
    open_.emplace_back();
  }

  void done() {
    const std::vector<Touch>& touches = station().touches;
    for (std::size_t i = 0; i < touches.size(); ++i) {
      if (i >= open_.size() || (open_[i].empty() && !touches[i].may_miss)) {
        damaged();
      }
    }
    log_.stations.push_back(std::move(open_));
    open_.clear();
  }

  void end() {
    const std::size_t failure = index(1, failures.size());
    const bool finished = log_.stations.size() == plan_.stations.size();
    if (failure > 0) {
      log_.failure = failures[failure - 1];
    } else if (!finished) {
      damaged();
    }
    log_.complete = failure == 0;
    running_ = false;
  }

  io::Location where_;
  const Plan& plan_;
  std::vector<std::string_view> words_;
  Log log_;
  std::vector<Hits> open_;  // the touches of the station under way
  bool running_ = false;
};

}  // namespace

Log parse_log(std::string_view text, const std::string& name, const Plan& plan) {
  validate(plan);
  LogReader reader(name, plan);
  // A last line with no end may have been cut anywhere.
  for (const std::string_view line : io::split_lines(text.substr(0, text.find_last_of("\r\n") + 1))) {
    reader.read(line);
  }
  return reader.take();
}

Log read_log(const std::filesystem::path& path, const Plan& plan) {
  return parse_log(io::read_text(path), path.string(), plan);
}

void require_complete(const Log& log, const Plan& plan) {
  if (log.complete) {
    return;
  }
  const std::size_t next = log.stations.size();
  const std::string place = next < plan.stations.size()
                                ? fmt::format("at {} ({} of {})", io::excerpt(plan.stations[next].name),
                                              next + 1, plan.stations.size())
                                : "just before its end";
  throw Stopped(
      fmt::format("the cycle stopped {}{}{}.", place, log.failure.empty() ? "" : ": ", log.failure));
}

Hit mean(const Hits& hits) {
  Hit sum;
  for (const Hit& hit : hits) {
    sum = {sum.machine + hit.machine, sum.uncompensated + hit.uncompensated, sum.work + hit.work,
           sum.lobing + hit.lobing, sum.feed + hit.feed};
  }
  const auto count = static_cast<double>(hits.size());
  return {sum.machine / count, sum.uncompensated / count, sum.work / count, sum.lobing / count,
          sum.feed / count};
}

}  // namespace trammel::cycles

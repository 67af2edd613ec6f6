// Renishaw's .rtl: the targets in mm, then rows of run, target number and deviation in µm.

#include <algorithm>
#include <cmath>

#include "interchange/runs.h"
#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::interchange {
namespace {

struct RtlRow {
  long long run = 0;
  std::size_t target = 0;  // from 0
  double deviation = 0;    // mm
  int line = 0;
};

struct RtlFile {
  std::optional<long long> target_count;
  std::optional<long long> run_count;
  std::vector<double> targets;
  std::vector<RtlRow> rows;
};

// "Target-count : 11" has the key "targetcount".
std::string rtl_key(std::string_view line) {
  std::string key = io::lower(io::trim(line.substr(0, line.find(':'))));
  std::erase_if(key, [](char c) { return c == ' ' || c == '-' || c == '\t'; });
  return key;
}

double rtl_number(std::string_view word, const io::Location& where) {
  const std::optional<double> value = io::parse_decimal(word);
  if (!value || std::abs(*value) > io::max_length) {
    io::fail_at(where, "{} is not a number of up to {:.0f}", io::excerpt(word), io::max_length);
  }
  return *value;
}

RtlRow rtl_row(const std::vector<std::string_view>& words, std::size_t targets, const io::Location& where) {
  const long long run = words.size() == 3 ? io::parse_integer(words[0]).value_or(0) : 0;
  const long long target = words.size() == 3 ? io::parse_integer(words[1]).value_or(0) : 0;
  if (run < 1 || target < 1 || static_cast<std::size_t>(target) > targets) {
    io::fail_at(where, "a row must hold a run, a target from 1 to {} and a deviation", targets);
  }
  return {run, static_cast<std::size_t>(target - 1), rtl_number(words[2], where) / io::um_per_mm, where.line};
}

RtlFile scan_rtl(std::string_view text, const std::string& name) {
  RtlFile file;
  std::string section;
  io::Location where{name, 0};
  for (std::string_view line : io::split_lines(text)) {
    ++where.line;
    if (const std::size_t colon = line.find(':'); colon != std::string_view::npos) {
      section = rtl_key(line);
      line.remove_prefix(colon + 1);
      if (section == "targetcount" || section == "runcount") {
        (section == "runcount" ? file.run_count : file.target_count) = std::llround(rtl_number(line, where));
      }
    }
    const std::vector<std::string_view> words = io::split_words(io::trim(line));
    if (section == "targets") {
      for (const std::string_view word : words) {
        file.targets.push_back(rtl_number(word, where));
      }
    } else if (section == "runtargetdata" && !words.empty()) {
      file.rows.push_back(rtl_row(words, file.targets.size(), where));
    }
  }
  if (file.target_count != static_cast<long long>(file.targets.size()) || file.targets.size() < 2) {
    io::fail_at({name}, "Target-count is {} and there are {} targets. They must agree, and be two or more.",
                file.target_count.value_or(0), file.targets.size());
  }
  return file;
}

}  // namespace

bool is_rtl(std::string_view text) {
  constexpr std::size_t heading_bytes = 8192;
  return std::ranges::any_of(io::split_lines(text.substr(0, heading_bytes)),
                             [](std::string_view line) { return rtl_key(line) == "targetcount"; });
}

// A pass visits every target once, and the order in which it lists them shows its direction. A run is one
// pass, or two: out and back.
Runs parse_rtl(std::string_view text, const std::string& name, const ReadOptions& options) {
  RtlFile file = scan_rtl(text, name);
  std::ranges::stable_sort(file.rows, {}, &RtlRow::run);
  const std::size_t count = file.targets.size();
  RunsBuilder runs;
  long long run_count = 0;
  for (std::size_t first = 0; first < file.rows.size(); first += count) {
    const long long run = file.rows[first].run;
    run_count += first == 0 || run != file.rows[first - 1].run ? 1 : 0;
    std::vector<bool> seen(count);
    for (std::size_t i = first; i < first + count; ++i) {
      if (i == file.rows.size() || file.rows[i].run != run || seen[file.rows[i].target]) {
        io::fail_at({name, file.rows[i - 1].line},
                    "run {} stops after {} of its {} targets. Is the file cut short?", run, i - first, count);
      }
      seen[file.rows[i].target] = true;
    }
    const bool forward =
        options.alternate
            ? (file.targets.back() > file.targets.front()) == (first / count % 2 == 0)
            : file.targets[file.rows[first + count - 1].target] > file.targets[file.rows[first].target];
    for (std::size_t i = first; i < first + count; ++i) {
      runs.add(file.targets[file.rows[i].target], forward, file.rows[i].deviation);
    }
  }
  // Some writers count a run out and a run back as one.
  if (file.run_count && *file.run_count != run_count && 2 * *file.run_count != run_count &&
      *file.run_count != static_cast<long long>(file.rows.size() / count)) {
    io::fail_at({name}, "Run-count is {} and there are {} runs. Is the file cut short?", *file.run_count,
                run_count);
  }
  return runs.finish(name);
}

}  // namespace trammel::interchange

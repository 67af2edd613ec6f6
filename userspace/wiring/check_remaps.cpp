#include <algorithm>

#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "wiring/checks.h"
#include "wiring/remaps.h"

namespace trammel::wiring {
namespace {

// The M-code through which the remaps run `trammel remap`.
int step_code(const std::filesystem::path& step) {
  const std::string text = io::read_text(step);
  for (const std::string_view line : io::split_lines(text)) {
    if (const auto words = io::split_words(line); !words.empty() && words[0].starts_with("M1")) {
      return static_cast<int>(io::parse_integer(words[0].substr(1)).value_or(0));
    }
  }
  return 0;
}

void check_step(const io::Ini& ini, const io::Location& where, const Reporter& report) {
  const auto step = find_subroutine(ini, "trammel_step");
  if (!step) {
    report.fault(where, "trammel_step.ngc is not in SUBROUTINE_PATH. Run `trammel setup` again");
    return;
  }
  const int code = step_code(*step);
  const auto program = find_user_m_code(ini, code);
  if (!program) {
    report.fault(
        where,
        "the remaps need M{}, and no program of that name is in USER_M_PATH. Run `trammel setup` again",
        code);
  } else if (io::read_bytes(*program, io::max_text_bytes).find("trammel remap") == std::string::npos) {
    report.fault({program->string()},
                 "the remaps would run this in place of Trammel's M{}. Run `trammel setup` again", code);
  }
}

}  // namespace

void check_remaps(const io::Ini& ini, Findings& findings) {
  const Reporter report(findings, "remaps");
  const std::vector<Remap> remaps = remaps_of(ini);
  const Remap* found = nullptr;
  for (const Remap& remap : remaps) {
    if (!remap.subroutine.starts_with("trammel_m")) {
      continue;
    }
    if (std::ranges::count(remaps, remap.m_code, &Remap::m_code) > 1) {
      report.fault(remap.where, "M{} is remapped twice. Give this one another number", remap.m_code);
    }
    if (find_subroutine(ini, remap.subroutine)) {
      found = &remap;
    } else {
      report.fault(remap.where, "{}.ngc is not in SUBROUTINE_PATH. Run `trammel setup` again",
                   remap.subroutine);
    }
  }
  if (found != nullptr) {
    check_step(ini, found->where, report);
  }
}

}  // namespace trammel::wiring

#include "deflection/cautions.h"

#include <algorithm>

#include "io/error.h"
#include "io/line_list.h"
#include "io/number.h"

namespace trammel::deflection {
namespace {

std::string caution_text(Caution kind, double low, double high) {
  const std::string most = io::trimmed(high, 3);
  const std::string range = io::trimmed(low, 1) + (high - low < 0.1 ? "" : " to " + io::trimmed(high, 1));
  switch (kind) {
    case Caution::too_wide:
      return "the wall's error band is up to " + most +
             " mm wide, more than the tolerance. No path removes that: take a lighter or a shallower cut";
    case Caution::runaway:
      return "the iteration does not converge, since the tool bends away as fast as it is moved in. Only its "
             "first step is applied";
    case Caution::bounded:
      return "a shift of up to " + most + " mm is needed, and --max-shift holds it back";
    case Caution::neighbour:
      return "the shift is cut short so as not to gouge a neighbouring wall";
    case Caution::deeper:
      return "the radial depth reaches " + most +
             " mm, beyond what the model was trained on. The correction is extrapolated, and may fall short";
    case Caution::shallower:
      return "the radial depth of " + most +
             " mm is less than the model was trained on. The correction is extrapolated";
    case Caution::other_feed:
      return "the model was not trained on a feed of " + range + " mm/min";
    case Caution::other_rpm:
      return "the model was not trained on a spindle speed of " + range + " rpm";
    case Caution::other_axial_depth:
      return "the model was not trained on an axial depth of " + range + " mm";
    case Caution::other_direction:
      return "the model was trained only on the other milling direction, so these cuts are not corrected";
    case Caution::assumed_direction:
      return "this is up (conventional) milling, and the model does not state its direction. If its specimen "
             "was down milled, do not run this";
    case Caution::slot:
      break;
  }
  return "the tool cuts a slot, where moving towards one wall would spoil the other, so it is not corrected";
}

}  // namespace

void Cautions::add(Caution kind, int line, double value) {
  Entry& entry = entries_.try_emplace(kind, Entry{{}, value, value}).first->second;
  if (entry.lines.empty() || entry.lines.back() != line) {
    entry.lines.push_back(line);
  }
  entry.low = std::min(entry.low, value);
  entry.high = std::max(entry.high, value);
}

std::vector<std::string> Cautions::messages(const std::string& program) const {
  std::vector<std::string> all;
  for (const auto& [kind, entry] : entries_) {
    const std::string others = entry.lines.size() > 1 ? " (" + io::line_list(entry.lines) + ")" : "";
    all.push_back(io::located({program, entry.lines[0]}, caution_text(kind, entry.low, entry.high) + others));
  }
  return all;
}

}  // namespace trammel::deflection

#include "linearize/apt.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <map>

#include "gcode/rewriter.h"
#include "io/error.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"
#include "linearize/apt_records.h"

namespace trammel::linearize {
namespace {

bool leaves_motion_alone(const std::string& major) {
  static constexpr std::array<std::string_view, 22> known{
      "AUTOPS", "CLEARP", "CLPRNT", "CUTTER", "END",     "END-OF-PATH", "INTOL", "LEADER",
      "LINTOL", "LPRINT", "MACHIN", "NOPOST", "OP_NAME", "OUTTOL",      "PAINT", "PSIS",
      "REWIND", "SEQNO",  "TLDATA", "TLON",   "TOLER",   "TOOLNO"};
  return major.starts_with("CSI_") || std::ranges::find(known, major) != known.end();
}

class AptParser {
 public:
  AptParser(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  CutterLocations parse() {
    guess_units();
    for (AptReader reader(text_); reader.next(record_) && record_.major != "FINI";) {
      dispatch();
    }
    if (circle_) {
      fail("the file ends after a CIRCLE, with no GOTO to end it");
    }
    if (std::ranges::none_of(result_.steps, [](const Step& step) { return step.kind == Step::Kind::move; })) {
      io::fail_at({name_}, "there is no GOTO record in this file");
    }
    return std::move(result_);
  }

 private:
  /// NX states no units, but its feeds show them.
  void guess_units() {
    AptRecord record;
    for (AptReader reader(text_); reader.next(record) && !record.major.starts_with("UNIT");) {
      if (record.major == "FEDRAT") {
        if (record.has("IPM") || record.has("IPR")) {
          unit_ = io::mm_per_inch;
          result_.notes.push_back(
              io::located({name_, record.line},
                          "the file states no UNITS before this feed in inches, so it is read in inches"));
        }
        return;
      }
    }
  }

  void dispatch() {
    using Handler = void (AptParser::*)();
    static const std::map<std::string, Handler> handlers{{"", &AptParser::further_point},
                                                         {"GOTO", &AptParser::go_to},
                                                         {"FROM", &AptParser::rapid_to},
                                                         {"GOHOME", &AptParser::rapid_to},
                                                         {"GODLTA", &AptParser::go_by},
                                                         {"RAPID", &AptParser::rapid},
                                                         {"FEDRAT", &AptParser::feed},
                                                         {"CIRCLE", &AptParser::circle},
                                                         {"MOVARC", &AptParser::circle},
                                                         {"INDIRV", &AptParser::heading},
                                                         {"TLON,GOFWD", &AptParser::go_forward},
                                                         {"UNITS", &AptParser::units},
                                                         {"UNIT", &AptParser::units},
                                                         {"TLAXIS", &AptParser::fixed_axis},
                                                         {"MULTAX", &AptParser::multi_axis},
                                                         {"LOAD", &AptParser::load_tool},
                                                         {"LOADTL", &AptParser::load_tool},
                                                         {"SELECT", &AptParser::select_tool},
                                                         {"SELCTL", &AptParser::select_tool},
                                                         {"SPINDL", &AptParser::spindle},
                                                         {"COOLNT", &AptParser::coolant},
                                                         {"CUTCOM", &AptParser::compensation},
                                                         {"DELAY", &AptParser::delay},
                                                         {"STOP", &AptParser::stop},
                                                         {"OPSTOP", &AptParser::stop},
                                                         {"CYCLE", &AptParser::cycle},
                                                         {"MSYS", &AptParser::machine_system},
                                                         {"CSYS", &AptParser::local_system},
                                                         {"TRNTYP", &AptParser::transform_type},
                                                         {"MODE", &AptParser::mode},
                                                         {"SET", &AptParser::mode},
                                                         {"INSERT", &AptParser::insert},
                                                         {"PPRINT", &AptParser::remark},
                                                         {"TPRINT", &AptParser::remark},
                                                         {"PARTNO", &AptParser::remark},
                                                         {"REMARK", &AptParser::remark},
                                                         {"DISPLY", &AptParser::remark},
                                                         {"TOOLPATH", &AptParser::remark}};
    if (const auto found = handlers.find(record_.major); found != handlers.end()) {
      (this->*found->second)();
    } else if (!leaves_motion_alone(record_.major)) {
      not_understood();
    }
  }

  [[noreturn]] void fail(const std::string& what) const { throw io::Error({name_, record_.line}, what); }

  [[noreturn]] void not_understood() const {
    fail(
        fmt::format("{} is not understood, and may change the motion. Have the CAM system write plain moves, "
                    "or remove it if it is harmless.",
                    io::excerpt(record_.major + (record_.text.empty() || record_.major.empty() ? "" : "/") +
                                record_.text)));
  }

  /// The record has only these minor words, and one of these counts of numbers.
  void expect(std::initializer_list<std::string_view> words,
              std::initializer_list<std::size_t> counts) const {
    for (const std::string& word : record_.words) {
      if (std::ranges::find(words, word) == words.end()) {
        fail(
            fmt::format("{} is neither a number nor a word that {} takes", io::excerpt(word), record_.major));
      }
    }
    if (std::ranges::find(counts, record_.numbers.size()) == counts.end()) {
      fail(fmt::format("{} does not take {} numbers. Is the line cut short, or are there decimal commas?",
                       record_.major, record_.numbers.size()));
    }
  }

  [[nodiscard]] Vec3 vector_at(std::size_t index) const {
    const Vec3 vector{record_.numbers.at(index), record_.numbers.at(index + 1),
                      record_.numbers.at(index + 2)};
    if (norm(vector) > 1e6) {
      fail("a coordinate is out of all range");
    }
    return vector;
  }

  [[nodiscard]] Vec3 direction_at(std::size_t index) const {
    const double length = norm(vector_at(index));
    if (length < 1e-6) {
      fail("the axis has no length");
    }
    return vector_at(index) / length;
  }

  [[nodiscard]] double positive_number() const {
    if (record_.numbers.empty() || !(record_.numbers[0] > 0 && record_.numbers[0] < 1e9)) {
      fail(record_.major + " needs a positive number");
    }
    return record_.numbers[0];
  }

  [[nodiscard]] int tool_number() const {
    const double number = positive_number();
    if (number != std::floor(number) ||
        (!record_.words.empty() && !record_.major.ends_with("TL") && !record_.has("TOOL"))) {
      not_understood();
    }
    return static_cast<int>(number);
  }

  void add_words(std::string words, Step::Kind kind = Step::Kind::words) {
    result_.steps.push_back({.kind = kind, .line = record_.line, .words = std::move(words)});
  }

  void move_to(const Vec3& tip) {
    const double feed = rapid_ ? 0 : feed_ * (per_turn_ ? rpm_ : 1);
    if (!rapid_ && feed <= 0) {
      fail(feed_ > 0 ? "the feed is per revolution, and no SPINDL has given a speed"
                     : "no FEDRAT or RAPID comes before this move");
    }
    if (circle_ && (!at_ || rapid_)) {
      fail("a circle must be a cut, from a known point");
    }
    result_.steps.push_back(
        {Step::Kind::move, record_.line, tip, tool_axis_, feed, std::exchange(circle_, std::nullopt)});
    at_ = tip;
    rapid_ = false;
  }

  void go_to() {
    expect({}, {3, 6});
    tool_axis_ = record_.numbers.size() == 6 ? direction_at(3) : tool_axis_;
    move_to(vector_at(0) * unit_);
  }

  void further_point() {
    if (result_.steps.empty() || result_.steps.back().kind != Step::Kind::move || !record_.words.empty()) {
      not_understood();
    }
    record_.major = "GOTO";
    go_to();
  }

  void rapid_to() {
    rapid_ = true;
    go_to();
  }

  /// One number is a distance along the tool axis.
  void go_by() {
    expect({}, {1, 3});
    if (!at_) {
      fail("GODLTA needs a GOTO before it");
    }
    move_to(*at_ + (record_.numbers.size() == 1 ? tool_axis_ * record_.numbers[0] : vector_at(0)) * unit_);
  }

  void rapid() { rapid_ = true; }

  void feed() {
    expect({"MMPM", "IPM", "MMPR", "IPR", "PERMIN", "PERREV", "UPM", "UPR"}, {1});
    if (!record_.words.empty()) {
      const std::string& word = record_.words[0];
      per_turn_ = word.ends_with('R') || word == "PERREV";
      feed_unit_ = word.starts_with("MM") ? 1 : (word.starts_with('I') ? io::mm_per_inch : unit_);
    }
    feed_ = positive_number() * feed_unit_.value_or(unit_);
  }

  void circle() {
    if (record_.numbers.size() < 6 || circle_ || record_.words.size() > (record_.has("TIMES") ? 1U : 0U)) {
      not_understood();
    }
    const double turns = record_.has("TIMES") ? std::ceil(record_.numbers.back()) : 1;
    if (!(turns >= 1 && turns <= 1e4)) {
      not_understood();
    }
    circle_ = {vector_at(0) * unit_, direction_at(3), static_cast<int>(turns)};
  }

  void heading() {
    expect({}, {3});
    heading_ = direction_at(0);
  }

  /// CATIA's arc: TLON,GOFWD/(CIRCLE/centre,radius),ON,(LINE/centre,end), setting off along the last INDIRV.
  void go_forward() {
    expect({"CIRCLE", "ON", "LINE", "INTOF"}, {record_.has("INTOF") ? 11U : 10U});
    const Vec3 centre = vector_at(0) * unit_;
    const Vec3 axis = at_ && heading_ ? normalized(cross(*at_ - centre, *heading_)) : Vec3{};
    if (!record_.has("CIRCLE") || !record_.has("LINE") || norm(axis) == 0) {
      fail("this arc needs a GOTO and an INDIRV before it, and a LINE that ends it");
    }
    circle_ = {centre, axis};
    heading_.reset();
    move_to(vector_at(record_.numbers.size() - 3) * unit_);
  }

  void units() {
    expect({"MM", "MILLIMETERS", "METRIC", "INCH", "INCHES", "IN"}, {0});
    if (record_.words.size() != 1) {
      not_understood();
    }
    unit_ = record_.words[0].starts_with('I') ? io::mm_per_inch : 1;
  }

  void fixed_axis() {
    expect({}, {3});
    tool_axis_ = fixed_axis_ = direction_at(0);
  }

  void multi_axis() { tool_axis_ = record_.has("OFF") ? fixed_axis_ : tool_axis_; }

  void load_tool() {
    result_.steps.push_back({.kind = Step::Kind::tool_change, .line = record_.line, .tool = tool_number()});
  }

  void select_tool() { add_words(fmt::format("T{}", tool_number())); }

  void spindle() {
    expect({"RPM", "CLW", "CCLW", "ON", "OFF", "RANGE"}, {0, 1, record_.has("RANGE") ? 2U : 1U});
    if (record_.has("OFF") || (!record_.numbers.empty() && record_.numbers[0] == 0)) {
      add_words("M5");
      return;
    }
    rpm_ = record_.numbers.empty() ? rpm_ : positive_number();
    backwards_ = record_.has("CCLW") || (backwards_ && !record_.has("CLW"));
    add_words(fmt::format("S{} M{}", io::trimmed(rpm_, 3), backwards_ ? 4 : 3));
  }

  void coolant() {
    add_words(record_.has("OFF") ? "M9" : (record_.has("MIST") || record_.has("AIR") ? "M7" : "M8"));
  }

  void compensation() {
    expect({"LEFT", "RIGHT", "OFF", "XYPLAN", "ADJUST", "OSETNO"}, {0, 1});
    if (!record_.has("LEFT") && !record_.has("RIGHT") && !record_.has("OFF")) {
      not_understood();
    }
    add_words(record_.has("OFF") ? "G40" : (record_.has("LEFT") ? "G41" : "G42"), Step::Kind::compensation);
  }

  void delay() {
    expect({"REV"}, {1});
    if (record_.has("REV") && rpm_ == 0) {
      fail("the delay is in revolutions, and no SPINDL has given a speed");
    }
    add_words("G4 P" + io::trimmed(positive_number() * (record_.has("REV") ? 60 / rpm_ : 1), 4));
  }

  void stop() { add_words(record_.major == "STOP" ? "M0" : "M1"); }

  void cycle() {
    if (!record_.has("OFF")) {
      not_understood();
    }
  }

  /// NX's points are in this system already. A second one would need a work offset of its own.
  void machine_system() {
    if (system_ && *system_ != record_.numbers) {
      fail(
          "this MSYS differs from the one before, so the points that follow have another zero. Post each "
          "coordinate system to a file of its own.");
    }
    system_ = record_.numbers;
  }

  /// Under TRNTYP/WORLD, SolidWorks CAM keeps world coordinates, and this matrix only gives the tool axis.
  void local_system() {
    expect({}, {12});
    const std::vector<double>& m = record_.numbers;
    if (!world_ && m != std::vector<double>{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}) {
      not_understood();
    }
    record_.numbers = {m[2], m[6], m[10]};
    fixed_axis();
  }

  void transform_type() {
    world_ = record_.has("WORLD") &&
             std::ranges::all_of(record_.numbers, [](double number) { return number == 0; });
    if (!world_) {
      not_understood();
    }
  }

  void mode() { expect({"MODE", "MILL", "ABSOL"}, {0}); }

  /// INSERT hands text straight to the control.
  void insert() {
    const std::string text = io::upper(record_.text);
    if (text.size() > 1 && std::string_view("GMNXYZABCFS").find(text[0]) != std::string_view::npos &&
        text.find_first_of("0123456789-") == 1) {
      not_understood();
    }
    remark();
  }

  void remark() { add_words(gcode::make_comment(record_.text)); }

  std::string_view text_;
  const std::string& name_;
  AptRecord record_;
  CutterLocations result_;
  double unit_ = 1;
  std::optional<Vec3> at_;
  Vec3 tool_axis_{0, 0, 1};
  Vec3 fixed_axis_{0, 0, 1};
  std::optional<Circle> circle_;
  std::optional<Vec3> heading_;
  std::optional<std::vector<double>> system_;
  std::optional<double> feed_unit_;
  double feed_ = 0;
  double rpm_ = 0;
  bool per_turn_ = false;
  bool rapid_ = false;
  bool backwards_ = false;
  bool world_ = false;
};

}  // namespace

bool looks_like_apt(std::string_view bytes, const std::string& name) {
  // Without zero bytes and blanks, the start of a record reads the same in every encoding.
  std::string start = "\n" + io::upper(bytes.substr(0, 1U << 16U));
  std::erase_if(start, [](char c) {
    return c == '\0' || c == ' ' || c == '\t' || static_cast<unsigned char>(c) > 127;
  });
  const std::string extension = io::lower(std::filesystem::path(name).extension().string());
  return start.find("\nGOTO/") != std::string::npos || start.find("\rGOTO/") != std::string::npos ||
         extension == ".apt" || extension == ".aptsource" || extension == ".cls" || extension == ".cl";
}

CutterLocations parse_apt(std::string_view text, const std::string& name) {
  return AptParser(text, name).parse();
}

}  // namespace trammel::linearize

#include <gtest/gtest.h>

#include <chrono>
#include <optional>

#include "io/error.h"
#include "machine/gauge_ports.h"
#include "support/fake_gauge.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::machine {
namespace {

const GaugeProtocol& protocol_named(const std::string& name) {
  return *parse_gauge_port(name + ":x").protocol;
}

std::optional<double> reply_value(const std::string& protocol, std::string_view line) {
  const GaugeReply reply = protocol_named(protocol).parse(line);
  return reply.kind == GaugeReply::Kind::reading ? std::optional(reply.value) : std::nullopt;
}

TEST(GaugeProtocol, ReadsGoodRepliesAndNoOthers) {
  EXPECT_EQ(reply_value("mitutoyo", "01A+00036.26"), 36.26);
  EXPECT_EQ(reply_value("mitutoyo", "01A-0.001250"), -0.00125);
  for (const char* bad : {"01A+0036.26", "1A+00036.26", "01A00036.26", "01A+00036260", "01A+000#6.26",
                          "02A+00036.26", "01A+00036.2601A+00036.26", "911"}) {
    EXPECT_EQ(reply_value("mitutoyo", bad), std::nullopt) << bad;
  }
  EXPECT_EQ(protocol_named("mitutoyo").parse("912").kind, GaugeReply::Kind::error_code);
  EXPECT_EQ(reply_value("sylvac", "+012.345"), 12.345);
  EXPECT_EQ(reply_value("sylvac", "-  0.002"), -0.002);
  EXPECT_EQ(reply_value("sylvac", "+012345"), std::nullopt);
  EXPECT_EQ(protocol_named("sylvac").parse("ERR0").kind, GaugeReply::Kind::error_code);
  EXPECT_EQ(reply_value("plain", "-1,5"), -1.5);
  for (const char* bad : {"nan", "inf", "1e300", "1.2.3", "12 mm"}) {
    EXPECT_EQ(reply_value("plain", bad), std::nullopt) << bad;
  }
}

TEST(GaugeProtocol, NamesAPort) {
  const GaugePort port = parse_gauge_port("Sylvac:/dev/serial/by-path/pci-0000:00:14.0@19200");
  EXPECT_EQ(port.device, "/dev/serial/by-path/pci-0000:00:14.0");
  EXPECT_EQ(port.baud, 19200U);
  EXPECT_EQ(parse_gauge_port("sylvac:/dev/ttyS0").baud, 4800U);
  EXPECT_TRUE(test::contains(test::error_from([] { parse_gauge_port("/dev/ttyS0"); }), "mitutoyo:DEVICE"));
  EXPECT_TRUE(test::contains(test::error_from([] { parse_gauge_port("plain:/dev/ttyS0@9601"); }), "baud"));
}

// A dialogue on a clock of its own.
struct ClockedGauge {
  explicit ClockedGauge(const std::string& protocol) : dialogue(protocol_named(protocol), 1, 0) {
    dialogue.connect(0);
  }

  // Returns how many requests went out.
  int wait(double seconds) {
    int requests = 0;
    for (const double end = now + seconds; now < end;) {
      now += 0.005;
      requests += dialogue.tick(now).empty() ? 0 : 1;
    }
    return requests;
  }
  void await_request() {
    while (wait(0.001) == 0) {
    }
  }
  GaugeState hear(std::string_view bytes) {
    dialogue.receive(bytes, now);
    return dialogue.state(now);
  }

  GaugeDialogue dialogue;
  double now = 0;
};

TEST(GaugeDialogue, ASplitReplyIsAsOldAsItsRequest) {
  ClockedGauge gauge("mitutoyo");
  gauge.await_request();
  EXPECT_FALSE(gauge.hear("01A+000").valid);
  EXPECT_EQ(gauge.wait(0.3), 0);
  const GaugeState state = gauge.hear("36.26\r\n");
  EXPECT_TRUE(state.valid);
  EXPECT_EQ(state.value, 36.26);
  EXPECT_NEAR(state.age, 0.3, 0.01);
}

TEST(GaugeDialogue, GarbageLetsTheValueAgeAndAnErrorCodeEndsIt) {
  ClockedGauge gauge("mitutoyo");
  gauge.await_request();
  gauge.hear("01A+00001.00\r");
  gauge.await_request();
  GaugeState state = gauge.hear("01A+0\r001.5\r");
  EXPECT_TRUE(state.valid);
  EXPECT_EQ(state.value, 1);
  EXPECT_GT(state.age, 0.04);
  EXPECT_EQ(state.errors, 1U);
  gauge.await_request();
  EXPECT_FALSE(gauge.hear("911\r").valid);
  gauge.await_request();
  EXPECT_TRUE(gauge.hear("01A+00002.00\r").valid);
}

TEST(GaugeDialogue, AReplyThatComesAfterItsTimeOutIsNotTakenForTheNext) {
  ClockedGauge gauge("sylvac");
  gauge.await_request();
  gauge.hear("+001.000\r");
  gauge.await_request();
  gauge.await_request();
  EXPECT_FALSE(gauge.hear("").valid);
  EXPECT_FALSE(gauge.hear("+002.000\r+002.000\r").valid);
  gauge.await_request();
  EXPECT_EQ(gauge.hear("+003.000\r").value, 3);
  EXPECT_EQ(gauge.hear("+004.000\r").value, 3) << "nobody asked";
}

TEST(GaugeDialogue, ASylvacIsAskedTenTimesASecondAtMost) {
  ClockedGauge gauge("sylvac");
  for (int i = 0; i < 20; ++i) {
    gauge.await_request();
    gauge.hear("\x2b\xb1\x2e\x35\x8d");  // "+1.5\r" with even parity
  }
  EXPECT_GE(gauge.now, 2);
  EXPECT_EQ(gauge.hear("").readings, 20U);
}

TEST(GaugeDialogue, AStreamIsJoinedAtALineStartAndABacklogIsDropped) {
  ClockedGauge gauge("plain");
  gauge.hear("12");
  gauge.wait(0.2);
  EXPECT_FALSE(gauge.hear("3.4\n").valid);
  EXPECT_EQ(gauge.hear("123.4\n").value, 123.4);
  gauge.now += 5;  // the process was stopped, and the lines piled up
  EXPECT_FALSE(gauge.hear("1\n2\n").valid);
  gauge.wait(0.01);
  EXPECT_FALSE(gauge.hear("3\n4\n").valid);
  gauge.wait(0.2);
  EXPECT_TRUE(gauge.hear("5\n").valid);
  EXPECT_EQ(gauge.hear(std::string(1000, '0') + "\n").value, 5);
}

TEST(GaugeDialogue, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing({"01A+00036.26\r", "+012.345\r", "1.5\n"}, [](const std::string& bytes) {
    bool read = false;
    for (const char* protocol : {"mitutoyo", "sylvac", "plain"}) {
      ClockedGauge gauge(protocol);
      gauge.wait(0.2);
      const GaugeState state = gauge.hear(bytes);
      EXPECT_LE(std::abs(state.value), 1e6);
      read = read || state.valid;
    }
    if (!read) {
      io::fail("no reading");
    }
  }));
}

TEST(GaugePorts, ReadsThreePortsAndOutlivesAnUnplugging) {
  const io::TempDir folder;
  std::optional<test::FakeGauge> mitutoyo(std::in_place, folder / "m");
  test::FakeGauge sylvac(folder / "s");
  test::FakeGauge plain(folder / "p");
  std::string reply = "01A+00001.25\r";
  std::string unsent;
  enum { reading, unplugged, replugged, done } stage = reading;
  std::vector<GaugeState> last;
  std::string notes;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);

  const auto update = [&](const std::vector<GaugeState>& states) {
    last = states;
    if (mitutoyo) {
      unsent = mitutoyo->heard() == "1\r" ? reply : unsent;
      mitutoyo->say(unsent.substr(0, 5));
      unsent.erase(0, 5);
    }
    sylvac.say(sylvac.heard() == "?\r" ? "-002.500\r" : "");
    plain.say("3.75\r\n");
    const auto shows = [&](std::size_t port, double value) {
      return states[port].valid && states[port].value == value;
    };
    if (stage == reading && shows(0, 1.25) && shows(1, -2.5) && shows(2, 3.75)) {
      mitutoyo.reset();
      stage = unplugged;
    } else if (stage == unplugged && !states[0].connected) {
      EXPECT_FALSE(states[0].valid);
      reply = "01A+00007.00\r";
      mitutoyo.emplace(folder / "m");
      stage = replugged;
    } else if (stage == replugged && states[0].valid) {
      EXPECT_EQ(states[0].value, 7);
      stage = done;
    }
    return stage != done && std::chrono::steady_clock::now() < deadline;
  };
  read_gauges({parse_gauge_port("mitutoyo:" + (folder / "m").string()),
               parse_gauge_port("sylvac:" + (folder / "s").string()),
               parse_gauge_port("plain:" + (folder / "p").string())},
              5, {update, [&](const std::string& note) { notes += note + "\n"; }});
  EXPECT_EQ(stage, done) << notes;
  EXPECT_TRUE(test::contains(notes, "waiting for it"));
  EXPECT_FALSE(last[2].valid);
}

}  // namespace
}  // namespace trammel::machine

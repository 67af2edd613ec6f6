#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

#include "support/run.h"
#include "system/rig.h"
#include "thermal/virtual_fixture.h"

namespace trammel::test {

// The quick mill in the paper's cold state, with 0.5 µm of noise and its own thermal.toml on the table.
struct ThermalRig : Rig {
  ThermalRig() : Rig(options()) { trammel_output({"thermal", "place"}); }

  static machine::SimulationOptions options() {
    machine::SimulationOptions quick = thermal::quick_mill();
    quick.hal = mill(machine::plant::Preset::paper_cold, {}, 0.0005).hal;
    return quick;
  }

  // `trammel thermal WORDS`, at the quick mill's feeds.
  static std::vector<std::string> command(std::vector<std::string> words) {
    const cycles::Settings& quick = thermal::quick_settings;
    words.insert(words.begin(), "thermal");
    words.insert(words.end(), {fmt::format("--traverse-feed={}", quick.traverse_feed),
                               fmt::format("--fast-feed={}", quick.fast_feed),
                               fmt::format("--slow-feed={}", quick.slow_feed),
                               fmt::format("--back-off={}", quick.back_off), "--json"});
    return words;
  }

  [[nodiscard]] std::string file(const std::string& name) const { return simulation.folder() / name; }

  // How far the tool tip truly is from where it was sent.
  Vec3 miss_at(const Vec3& place) {
    move_to(place);
    controller.wait_until([this](const machine::Status&) { return hal.get_bit("volcomp.0.settled"); },
                          "the offset");
    return machine::plant::true_tip() - place;
  }
};

}  // namespace trammel::test

#pragma once

#include <string>
#include <vector>

#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {

// A perfect mill that moves and homes quickly, and whose M521 and M522 use that speed.
inline machine::SimulationOptions mill_for_quick_cycles() {
  machine::SimulationOptions options = mill();
  options.ini = {{"TASK", "CYCLE_TIME", "0.001"}, {"TRAJ", "MAX_LINEAR_VELOCITY", "4000"}};
  for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z", "JOINT_0", "JOINT_1", "JOINT_2"}) {
    options.ini.push_back({section, "MAX_VELOCITY", "2500"});
    options.ini.push_back({section, "MAX_ACCELERATION", "500000"});
  }
  options.ini.insert(
      options.ini.end(),
      {{"TRAMMEL", "THERMAL_REFRESH", "--traverse-feed=100000 --fast-feed=1800 --back-off=0.06 --repeats=1"},
       {"TRAMMEL", "PROBE_CHECK", "--traverse-feed=100000 --fast-feed=1800 --slow-feed=60 --back-off=0.15"},
       {"JOINT_0", "HOME_SEARCH_VEL", "-800"},
       {"JOINT_1", "HOME_SEARCH_VEL", "-800"},
       {"JOINT_2", "HOME_SEARCH_VEL", "800"}});
  return options;
}

// On the sphere of sim_configs/mill/table.hal.
inline std::vector<std::string> quick_probe_calibration(const std::string& meridians = "11") {
  return {"probe",
          "calibrate",
          "--sphere=25",
          "--ball=6",
          "--at=350,200,-300",
          "--rings=2",
          "--meridians=" + meridians,
          "--traverse-feed=100000",
          "--fast-feed=1800",
          "--back-off=0.15",
          "--slow-feed=60",
          "--second-feed=0",
          "--margin=0.06"};
}

inline std::vector<std::string> message_texts(machine::Controller& controller) {
  std::vector<std::string> texts;
  for (const machine::Message& message : controller.take_messages()) {
    if (!message.text.starts_with("Unexpected realtime delay")) {
      texts.push_back(message.text);
    }
  }
  return texts;
}

}  // namespace trammel::test

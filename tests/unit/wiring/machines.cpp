#include "machines.h"

#include "io/text.h"
#include "support/files.h"

namespace trammel::test {
namespace {

std::string ini_text(const std::string& units, const std::string& joint) {
  std::string text =
      "# A three-axis mill\n[EMC]\nMACHINE = Bench mill\nVERSION = 1.1\n\n[DISPLAY]\nDISPLAY = axis\n"
      "PROGRAM_PREFIX = programs\n\n[RS274NGC]\nPARAMETER_FILE = linuxcnc.var\n\n[EMCMOT]\nEMCMOT = motmod\n"
      "BASE_PERIOD = 25000\nSERVO_PERIOD = 1000000\n\n[HAL]\nHALFILE = machine.hal\nHALFILE = custom.hal\n"
      "POSTGUI_HALFILE = postgui.hal\n\n[KINS]\nJOINTS = 3\nKINEMATICS = trivkins coordinates=XYZ\n\n"
      "[TRAJ]\nCOORDINATES = X Y Z\nLINEAR_UNITS = " +
      units + "\n";
  for (int number = 0; number < 3; ++number) {
    text += fmt::format("\n[JOINT_{}]\nTYPE = LINEAR\nHOME_OFFSET = 0.0\n{}", number, joint);
  }
  return text;
}

void write_config(const Config& config, const std::string& ini, std::string hal,
                  const std::string& each_joint) {
  for (int joint = 0; joint < 3; ++joint) {
    hal +=
        io::replaced(io::replaced(each_joint, "@", std::string(1, "xyz"[joint])), "%", std::to_string(joint));
  }
  config.write("machine.ini", ini);
  config.write("machine.hal", hal);
  config.write("custom.hal", "# Your own commands\n");
  config.write("postgui.hal", "");
}

}  // namespace

void Config::stepconf(const Config& config) {
  write_config(config,
               ini_text("mm",
                        "MIN_LIMIT = -0.001\nMAX_LIMIT = 300\nMAX_VELOCITY = 25\nMAX_ACCELERATION = 750\n"
                        "STEPGEN_MAXACCEL = 937.5\nSCALE = 320\nFERROR = 1\nMIN_FERROR = .25\n"),
               R"(loadrt [KINS]KINEMATICS
loadrt [EMCMOT]EMCMOT base_period_nsec=[EMCMOT]BASE_PERIOD num_joints=[KINS]JOINTS
loadrt hal_parport cfg="0 out"
loadrt stepgen step_type=0,0,0
addf parport.0.read base-thread
addf stepgen.make-pulses base-thread
addf parport.0.write base-thread
addf stepgen.capture-position servo-thread
addf motion-command-handler servo-thread
addf motion-controller servo-thread
addf stepgen.update-freq servo-thread
net probe-in <= parport.0.pin-13-in-not
net probe-in => motion.probe-input
net tool-number <= iocontrol.0.tool-prep-number
)",
               R"(
setp stepgen.%.position-scale [JOINT_%]SCALE
setp stepgen.%.steplen 1
setp stepgen.%.stepspace 0
setp stepgen.%.maxaccel [JOINT_%]STEPGEN_MAXACCEL
net @pos-cmd joint.%.motor-pos-cmd => stepgen.%.position-cmd
net @pos-fb stepgen.%.position-fb => joint.%.motor-pos-fb
net @enable joint.%.amp-enable-out => stepgen.%.enable
)");
}

void Config::pncconf(const Config& config) {
  write_config(config,
               ini_text("inch",
                        "MIN_LIMIT = -0.001\nMAX_LIMIT = 12\nMAX_VELOCITY = 2\nMAX_ACCELERATION = 30\n"
                        "STEPGEN_MAXVEL = 2.5\nSTEPGEN_MAXACCEL = 37.5\nMAX_OUTPUT = 0\nFERROR = 0.05\n"
                        "MIN_FERROR = 0.005\n") +
                   "\n[HMOT]\nCARD0 = hm2_7i96.0\n",
               R"(loadrt [KINS]KINEMATICS
loadrt [EMCMOT]EMCMOT servo_period_nsec=[EMCMOT]SERVO_PERIOD num_joints=[KINS]JOINTS
loadrt hostmot2
loadrt hm2_eth config="num_encoders=1 num_stepgens=5"
loadrt pid names=pid.x,pid.y,pid.z
addf [HMOT](CARD0).read          servo-thread
addf motion-command-handler   servo-thread
addf motion-controller        servo-thread
addf pid.x.do-pid-calcs       servo-thread
addf pid.y.do-pid-calcs       servo-thread
addf pid.z.do-pid-calcs       servo-thread
addf [HMOT](CARD0).write         servo-thread
net probe-in     <=  [HMOT](CARD0).gpio.004.in
net probe-in     =>  motion.probe-input
net machine-is-enabled        <=  motion.motion-enabled
)",
               R"(
setp   pid.@.FF1       1
setp   pid.@.maxoutput [JOINT_%]MAX_OUTPUT
net @-index-enable  <=> pid.@.index-enable
net @-pos-cmd       =>  pid.@.command
net @-vel-cmd       =>  pid.@.command-deriv
net @-pos-fb        =>  pid.@.feedback
net @-output        <=  pid.@.output
setp   [HMOT](CARD0).stepgen.0%.steplen          2500
setp   [HMOT](CARD0).stepgen.0%.stepspace        2500
setp   [HMOT](CARD0).stepgen.0%.position-scale   -8000
setp   [HMOT](CARD0).stepgen.0%.maxaccel         [JOINT_%]STEPGEN_MAXACCEL
setp   [HMOT](CARD0).stepgen.0%.maxvel           [JOINT_%]STEPGEN_MAXVEL
net @-pos-cmd    <= joint.%.motor-pos-cmd
net @-vel-cmd    <= joint.%.vel-cmd
net @-output     => [HMOT](CARD0).stepgen.0%.velocity-cmd
net @-pos-fb     <= [HMOT](CARD0).stepgen.0%.position-fb
net @-pos-fb     => joint.%.motor-pos-fb
net @-is-homed   <= joint.%.homed
)");
}

std::string Config::read(const std::string& name) const { return contents(path(name)); }

void Config::write(const std::string& name, const std::string& text) const {
  scratch_.write((std::filesystem::path("config") / name).lexically_normal(), text);
}

void Config::edit(const std::string& name, const std::string& from, const std::string& to) const {
  std::string text = read(name);
  write(name, text.replace(text.find(from), from.size(), to));
}

Tree Config::tree() const {
  Tree all;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(scratch_.path())) {
    const std::string name = entry.path().lexically_relative(scratch_.path());
    all[entry.is_directory() ? name + "/" : name] = entry.is_directory() ? "" : contents(entry.path());
  }
  return all;
}

wiring::SetupPlan Config::plan(wiring::SetupOptions options) const {
  options.configs = source_path("configs");
  return wiring::plan_setup(ini(), options);
}

std::string Config::set_up(const wiring::SetupOptions& options) const {
  const wiring::SetupPlan made = plan(options);
  wiring::apply_changes(made.changes, ini().parent_path());
  return io::join(made.notes, "\n");
}

std::string Config::remove() const {
  const wiring::SetupPlan made = wiring::plan_removal(ini());
  wiring::apply_changes(made.changes, ini().parent_path());
  return io::join(made.notes, "\n");
}

wiring::Netlist Config::netlist() const {
  wiring::Netlist netlist;
  netlist.apply(wiring::read_hal_script(io::Ini::read(ini())).all());
  return netlist;
}

}  // namespace trammel::test

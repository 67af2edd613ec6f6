#include "cycles/routines.h"

#include <fmt/core.h>

#include <string_view>

#include "cycles/failure.h"
#include "io/text.h"

// In the texts below, @ stands for the cycle's name and $ for the volcomp instance.
//
// Called from another file, the interpreter finds a helper only by reading on from the call. So each
// helper comes after its callers, and the two that the plan calls are first called with nothing to do.
namespace trammel::cycles {
namespace {

constexpr std::string_view entry_routine = R"(o<@> sub
  o1 if [#<_task> EQ 0] ; a preview
    o<@> return
  o1 endif
  #<_tr_ready> = 0
  o<@_touch> call
  o<@_go> call
  #<input> = #5399
  M66 E0 L0 ; wait for the moves before this cycle
  #5399 = #<input>
  #<_tr_motion> = #<_motion_mode>
  #<_tr_feed> = #<_feed>
  #<_tr_feed_mode> = [94 - #<_inverse_time> + #<_units_per_rev>]
  #<_tr_station> = 0
  o<@_plan> call [0]

  ; Machine = origin + work turned about Z, in mm. The same for the plan's own frame.
  #<_tr_mm> = [1 + 24.4 * #<_imperial>]
  #<_tr_cos> = COS[#[5210 + 20 * #5220]]
  #<_tr_sin> = SIN[#[5210 + 20 * #5220]]
  #<_tr_origin_x> = [[#<_abs_x> - #<_x> * #<_tr_cos> + #<_y> * #<_tr_sin>] * #<_tr_mm>]
  #<_tr_origin_y> = [[#<_abs_y> - #<_x> * #<_tr_sin> - #<_y> * #<_tr_cos>] * #<_tr_mm>]
  #<_tr_origin_z> = [[#<_abs_z> - #<_z>] * #<_tr_mm>]
  #<_tr_c> = [1 + #<_tr_g53> * [#<_tr_cos> - 1]]
  #<_tr_s> = [#<_tr_g53> * #<_tr_sin>]
  #<_tr_x0> = [#<_tr_g53> * #<_tr_origin_x>]
  #<_tr_y0> = [#<_tr_g53> * #<_tr_origin_y>]
  #<_tr_z0> = [#<_tr_g53> * #<_tr_origin_z>]

  #<hal> = EXISTS[#<_hal[motion.tooloffset.z]>]
  #<length> = 0
  o2 if [#<hal>]
    #<length> = [#<_hal[motion.tooloffset.z]> * [25.4 - 24.4 * #<_metric_machine>]]
  o2 endif
  #<_tr_volcomp> = EXISTS[#<_hal[$.mm-per-unit]>]
  (LOG,tool #5400 #<length> #<hal>)
  o3 if [#<_spindle_on>]
    o<@_end> call [1]
  o3 endif
  G94
  #<_tr_ready> = 1
  o<@_where> call
  o<@_plan> call [1]
  o<@_end> call [0]
o<@> endsub
)";

constexpr std::string_view touch_routine = R"(
; #1-#3 expected contact, #4-#6 direction, #7 stand-off, #8 overtravel, #9 slow feed, #10 may miss, #11 number.
; Places on the line of the search count from the expected contact.
o<@_touch> sub
  o1 if [#<_tr_ready> EQ 0]
    o<@_touch> return
  o1 endif
  o<@_go> call [#1 - #7 * #4] [#2 - #7 * #5] [#3 - #7 * #6] [0]
  #<tries> = 0
  o2 while [#<tries> LE #<_tr_retries>]
    (LOG,touch #<_tr_station> #11)
    #<from> = [-#7]
    #<to> = #8
    #<found> = 0
    #<first> = 0
    #<good> = 1
    #<count> = 0
    o3 while [#<good> AND [#<count> LT #<_tr_repeats>]]
      #<fast> = [[#<found> EQ 0] AND [#<_tr_fast> GT 0]]
      #<feed> = [#9 + #<fast> * [#<_tr_fast> - #9]]
      o<@_g38> call [#1 + #<to> * #4] [#2 + #<to> * #5] [#3 + #<to> * #6] [#<feed>] [38.3]
      o4 if [[#<_tr_tripped> OR #<found>] EQ 0]
        o<@_go> call [#1 - #7 * #4] [#2 - #7 * #5] [#3 - #7 * #6] [0]
        o5 if [#10]
          o<@_touch> return
        o5 endif
        o<@_end> call [3]
      o4 endif
      #<at> = [[#<_tr_hit_x> - #1] * #4 + [#<_tr_hit_y> - #2] * #5 + [#<_tr_hit_z> - #3] * #6]
      o6 if [#<found> EQ 0]
        #<found> = 1
        #<first> = #<at>
        #<to> = [#<at> + #<_tr_agreement>]
      o6 endif
      #<good> = [#<_tr_tripped> AND [#<at> GT [#<from> + 0.01]] AND [ABS[#<at> - #<first>] LE #<_tr_agreement>]]
      o7 if [#<good> AND [#<fast> EQ 0]]
        o<@_record> call
        #<count> = [#<count> + 1]
      o7 endif
      #<from> = [#<at> - #<_tr_back_off>]
      o8 if [[#<good> EQ 0] OR [#<count> EQ #<_tr_repeats>] OR [#<from> LT [-#7]]]
        #<from> = [-#7]
      o8 endif
      o<@_go> call [#1 + #<from> * #4] [#2 + #<from> * #5] [#3 + #<from> * #6] [1]
    o3 endwhile
    o9 if [#<good>]
      o<@_touch> return
    o9 endif
    (LOG,false-trip)
    G4 P0.3
    #<tries> = [#<tries> + 1]
  o2 endwhile
  o<@_end> call [4]
o<@_touch> endsub
)";

constexpr std::string_view go_routine = R"(
; A protected move to #1-#3. With #4, the probe first comes off the surface that it is touching.
; After a real contact the probe stays tripped, so a second try does not move it.
o<@_go> sub
  o1 if [#<_tr_ready> EQ 0]
    o<@_go> return
  o1 endif
  #<x> = #<_tr_x>
  #<y> = #<_tr_y>
  #<z> = #<_tr_z>
  o2 if [#4]
    o<@_g38> call [#1] [#2] [#3] [#<_tr_traverse>] [38.5]
  o2 endif
  o<@_g38> call [#1] [#2] [#3] [#<_tr_traverse>] [38.3]
  #<tries> = 0
  o3 while [#<_tr_tripped> AND [#<tries> LT #<_tr_retries>]]
    G4 P0.3
    o<@_g38> call [#1] [#2] [#3] [#<_tr_traverse>] [38.3]
    o4 if [#<_tr_tripped> AND [#<_tr_moved> LT 0.05]]
      #<tries> = #<_tr_retries>
    o4 else
      (LOG,false-trip)
      #<tries> = [#<tries> + 1]
    o4 endif
  o3 endwhile
  o5 if [#<_tr_tripped>]
    o<@_g38> call [#<x>] [#<y>] [#<z>] [#<_tr_traverse>] [38.5]
    o<@_end> call [2]
  o5 endif
o<@_go> endsub

; G#5 to #1-#3 at feed #4, under the offsets, units and modes in force.
o<@_g38> sub
  #<_tr_tripped> = 0
  #<from_x> = #<_tr_x>
  #<from_y> = #<_tr_y>
  #<from_z> = #<_tr_z>
  #<way> = [ABS[#1 - #<_tr_x>] + #<_tr_has_y> * ABS[#2 - #<_tr_y>] + ABS[#3 - #<_tr_z>]]
  o1 if [#<way> GT 0.0002]
    #<x> = [[[#1 - #<_tr_x0>] * #<_tr_c> + [#2 - #<_tr_y0>] * #<_tr_s>] / #<_tr_mm> - #<_x> * #<_incremental>]
    #<y> = [[[#2 - #<_tr_y0>] * #<_tr_c> - [#1 - #<_tr_x0>] * #<_tr_s>] / #<_tr_mm> - #<_y> * #<_incremental>]
    #<z> = [[#3 - #<_tr_z0>] / #<_tr_mm> - #<_z> * #<_incremental>]
    #<x> = [#<x> * [1 + #<_lathe_diameter_mode>]]
    o2 if [#<_tr_has_y>]
      G#5 X#<x> Y#<y> Z#<z> F[#4 / #<_tr_mm>]
    o2 else
      G#5 X#<x> Z#<z> F[#4 / #<_tr_mm>]
    o2 endif
    #<_tr_tripped> = #5070
  o1 endif
  o<@_where> call
  #<_tr_moved> = [ABS[#<_tr_x> - #<from_x>] + ABS[#<_tr_y> - #<from_y>] + ABS[#<_tr_z> - #<from_z>]]
  ; Now and then LinuxCNC reports a move before making it. Wait for it, and call it a false trip at its start.
  o3 if [[#<_tr_tripped> EQ 0] AND [#<_tr_moved> LT 0.0001] AND [#<way> GT 0.002]]
    #<input> = #5399
    M66 E0 L0
    #5399 = #<input>
    o<@_where> call
    #<_tr_tripped> = 1
    #<_tr_hit_x> = #<from_x>
    #<_tr_hit_y> = #<from_y>
    #<_tr_hit_z> = #<from_z>
  o3 endif
o<@_g38> endsub

; The present position and the last trip, in the plan's frame.
o<@_where> sub
  #<_tr_x> = [#<_tr_x0> + [#<_x> * #<_tr_c> - #<_y> * #<_tr_s>] * #<_tr_mm>]
  #<_tr_y> = [#<_tr_y0> + [#<_x> * #<_tr_s> + #<_y> * #<_tr_c>] * #<_tr_mm>]
  #<_tr_z> = [#<_tr_z0> + #<_z> * #<_tr_mm>]
  #<_tr_hit_x> = [#<_tr_x0> + [#5061 * #<_tr_c> - #5062 * #<_tr_s>] * #<_tr_mm>]
  #<_tr_hit_y> = [#<_tr_y0> + [#5061 * #<_tr_s> + #5062 * #<_tr_c>] * #<_tr_mm>]
  #<_tr_hit_z> = [#<_tr_z0> + #5063 * #<_tr_mm>]
o<@_where> endsub

; Logs the last trip: machine coordinates, work coordinates, and the compensation's offset.
o<@_record> sub
  #1 = [#5061 * #<_tr_mm>]
  #2 = [#5062 * #<_tr_mm>]
  #3 = [#5063 * #<_tr_mm>]
  #4 = [#<_tr_origin_x> + #1 * #<_tr_cos> - #2 * #<_tr_sin>]
  #5 = [#<_tr_origin_y> + #1 * #<_tr_sin> + #2 * #<_tr_cos>]
  #6 = [#<_tr_origin_z> + #3]
  o1 if [#<_tr_volcomp>]
    #7 = [#<_hal[$.offset-x]> * #<_hal[$.mm-per-unit]>]
    #8 = [#<_hal[$.offset-y]> * #<_hal[$.mm-per-unit]>]
    #9 = [#<_hal[$.offset-z]> * #<_hal[$.mm-per-unit]>]
    (LOG,hit #4 #5 #6 #1 #2 #3 #7 #8 #9)
  o1 else
    (LOG,hit #4 #5 #6 #1 #2 #3 0 0 0)
  o1 endif
  o2 if [EXISTS[#<_hal[lobecomp.0.mm-per-unit]>]]
    #1 = [#<_hal[lobecomp.0.correction-x]> * #<_hal[lobecomp.0.mm-per-unit]>]
    #2 = [#<_hal[lobecomp.0.correction-y]> * #<_hal[lobecomp.0.mm-per-unit]>]
    #3 = [#<_hal[lobecomp.0.correction-z]> * #<_hal[lobecomp.0.mm-per-unit]>]
    #4 = [#<_hal[lobecomp.0.trip-feed]> * #<_hal[lobecomp.0.mm-per-unit]>]
    (LOG,lobing #1 #2 #3 #4)
  o2 endif
o<@_record> endsub
)";

constexpr std::string_view end_routine = R"(
; Puts back the modes. With a failure's number in #1, it stops the program.
o<@_end> sub
  (LOG,end #1)
  (LOGCLOSE)
  o1 if [#<_tr_ready>]
    o2 if [#<_tr_motion> LE 10 AND #<_tr_motion> GE 0]
      G[#<_tr_motion> / 10] F1
    o2 else
      G80
    o2 endif
    F#<_tr_feed>
    G#<_tr_feed_mode> F#<_tr_feed>
  o1 endif
  #<_tr_ready> = 0 ; nothing is left for trammel_abort to do
)";

}  // namespace

std::string routines(const std::string& name, const std::string& volcomp) {
  std::string text;
  text.append(entry_routine).append(touch_routine).append(go_routine).append(end_routine);
  for (std::size_t i = 0; i < failures.size(); ++i) {
    text += fmt::format("  o1{0} if [#1 EQ {0}]\n    (ABORT,Probing stopped: {1}.)\n  o1{0} endif\n", i + 1,
                        failures[i]);
  }
  text +=
      "o<@_end> endsub\n\n; With 0 in #1, the settings. With 1, the moves. Lengths are mm.\no<@_plan> sub\n";
  return io::replaced(io::replaced(text, "@", name), "$", volcomp);
}

}  // namespace trammel::cycles

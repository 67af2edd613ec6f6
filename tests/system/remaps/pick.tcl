# wish pick.tcl PICKCONFIG.TCL FILE.ini: chooses the file in LinuxCNC's picker, which prints where it copied it.
proc tk_dialog args { return 0 }
proc choose {} {
    if {![info exists ::make_shortcut]} {
        after 50 choose
    } elseif {[catch {$::tree index [lindex $::argv 1]}]} {
        puts stderr "the picker does not offer [lindex $::argv 1]"
        exit 1
    } else {
        $::tree selection set [lindex $::argv 1]
        node_clicked
        $::button_ok invoke
    }
}
after 50 choose
source [lindex $argv 0]

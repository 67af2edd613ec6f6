"""operate_panel.py MACHINE: works the panel of the AXIS that is running, through Tk's send."""

import re
import subprocess
import sys
import time
import tkinter

import linuxcnc

tk = tkinter.Tk().tk
status = linuxcnc.stat()


def axis(*words):
    return tk.call("send", "axis", words)


def widgets(path=".!panel"):
    for child in map(str, tk.splitlist(axis("winfo", "children", path))):
        if axis("winfo", "class", child) in ("Label", "Button", "Checkbutton", "Menubutton"):
            yield child, str(axis(child, "cget", "-text"))
        yield from widgets(child)


def await_(condition, what):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline, f"no {what} in {list(widgets())}"
        time.sleep(0.05)


def shows(pattern):
    await_(lambda: any(re.search(pattern, text) for _, text in widgets()), pattern)


def usable(title):
    widget = next(path for path, text in widgets() if text == title)
    await_(lambda: str(axis(widget, "cget", "-state")) != "disabled", f"usable {title}")
    return widget


def press(title):
    axis(usable(title), "invoke")


def machine(condition, what):
    await_(lambda: status.poll() or condition(), what)


def mill():
    with open("shift.toml", "w") as table:
        table.write("format = 1\nterms.drift_y.value = 0.0349\n")
    shows(r"^ *\+34\.9$")
    subprocess.run(["trammel", "load", "shift.toml"], check=True)
    shows(r"^shift\.toml\n")
    shows(r"^ *-34\.9$")
    press("Enable")
    shows("^Off$")
    shows(r"^ *\+34\.9$")
    press("Calibrate the probe")
    machine(lambda: status.position[0] > 10, "motion")
    linuxcnc.command().abort()
    shows("^Calibrate the probe: the cycle stopped")
    press("Let the machine cool")
    shows("cool: done")
    press("Refresh thermal terms")
    machine(lambda: status.file.endswith("trammel_thermal.ngc"), "thermal cycle")


def lathe():
    press("Rough the bar")
    machine(lambda: status.tool_in_spindle == 1, "turning tool")
    shows(r"Bar at this Z: ⌀5[3-6]\.")
    menu = axis(usable("Scan and finish"), "cget", "-menu")
    axis("eval", axis(menu, "cget", "-postcommand"))
    assert axis(menu, "entrycget", 0, "-label") == "finish-1.ngc"
    axis(menu, "invoke", 0)
    machine(lambda: status.tool_in_spindle == 9, "gauge")


def xyzac():
    assert "G1" in axis(".pane.bottom.t.text", "get", "1.0", "end"), "the filter wrote no moves"
    assert "Refresh thermal terms" not in [text for _, text in widgets()], "it has no fixture"
    usable("Calibrate the probe")


{"mill": mill, "lathe": lathe, "xyzac": xyzac}[sys.argv[1]]()
print("operated")

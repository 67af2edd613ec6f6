#!/usr/bin/python3
"""Trammel's panel: what compensation is doing, its switches, and buttons for the M-codes.

It reads pins by name and needs no wiring. Run on its own, as [APPLICATIONS]APP does, it is a window that
suits any user interface. It shows only the parts whose components are loaded.
"""

import json
import os
import subprocess
import tkinter as tk
from typing import Callable, Dict, List, Optional, Tuple

import hal
import linuxcnc

REFRESH_MS = 150
ALARM = "#b00020"
NUMBERS = "TkFixedFont"
WRAP = 200  # pixels


class Machine:
    """The running LinuxCNC. Messages are left to the user interface, since each reaches only one reader."""

    def __init__(self) -> None:
        self._component = hal.component(f"trammel-panel-{os.getpid()}")
        self._component.ready()
        self.status = linuxcnc.stat()
        self.status.poll()
        self._command = linuxcnc.command()
        ini = linuxcnc.ini(os.environ.get("INI_FILE_NAME") or self.status.ini_filename)
        self.remaps = [line.split()[0].upper() for line in ini.findall("RS274NGC", "REMAP")]
        self.axes = [axis for bit, axis in enumerate("xyz") if self.status.axis_mask & 1 << bit]

    @staticmethod
    def pin(name: str) -> Optional[float]:
        try:
            return float(hal.get_value(name))
        except RuntimeError:
            return None

    def has(self, instance: str, pin: str) -> bool:
        return self.pin(f"{instance}.{pin}") is not None

    def idle(self) -> bool:
        return bool(self.status.interp_state == linuxcnc.INTERP_IDLE and self.status.inpos)

    def ready(self) -> bool:
        return self.idle() and bool(self.status.enabled) and all(self.status.homed[: self.status.joints])

    def mdi(self, line: str) -> None:
        self.status.poll()
        if self.ready():
            self._command.mode(linuxcnc.MODE_MDI)
            self._command.wait_complete()
            self._command.mdi(line)


class Readout(tk.Frame):
    """One small length for each axis."""

    def __init__(self, parent: tk.Misc, machine: Machine, pin: str, mm_per_unit: float) -> None:
        super().__init__(parent)
        self._machine = machine
        self._microns = 1000 * mm_per_unit
        self._labels = {axis: (f"{pin}-{axis}", tk.Label(self, font=NUMBERS)) for axis in machine.axes}
        for _, label in self._labels.values():
            label.pack(anchor="w")

    def refresh(self) -> None:
        for axis, (pin, label) in self._labels.items():
            microns = round((self._machine.pin(pin) or 0) * self._microns, 1) + 0.0
            label.config(text=f"{axis.upper()} {microns:+8.1f} µm")


class TableNames:
    """Asks `trammel status` where each table came from, without making the display wait."""

    def __init__(self, instance: str) -> None:
        self._instance = instance
        self._asked_for = 0
        self._query: Optional["subprocess.Popen[bytes]"] = None
        self._names: Dict[int, str] = {}

    def describe(self, table_id: int) -> str:
        if self._query is not None and self._query.poll() is not None:
            self._read(self._query.communicate()[0])
            self._query = None
        if self._query is None and table_id not in (0, self._asked_for):
            self._asked_for = table_id
            try:
                self._query = subprocess.Popen(
                    ["trammel", "status", "--json", "--instance", self._instance], stdout=subprocess.PIPE
                )
            except OSError:
                pass  # the id alone is shown
        return self._names.get(table_id, f"Table {table_id:08x}") if table_id else "No table"

    def _read(self, output: bytes) -> None:
        try:
            table = json.loads(output)[self._instance]["table"]
            name = os.path.basename(table["source"])
            self._names = {int(table["id"], 16): f"{name}\n{table['id']}, {table['loaded']}"}
        except (ValueError, KeyError, TypeError):
            self._names = {}


class Compensation(tk.LabelFrame):
    """An instance of volcomp or lobecomp."""

    def __init__(self, parent: tk.Misc, machine: Machine, title: str, instance: str, pin: str) -> None:
        super().__init__(parent, text=title, padx=6, pady=2)
        self._machine = machine
        self._instance = instance
        self._names = TableNames(instance)
        self._enabled = tk.BooleanVar(self)
        self.switch = tk.Checkbutton(self, text="Enable", variable=self._enabled, command=self._switched)
        self._state = tk.Label(self, wraplength=WRAP, justify="left")
        self._table = tk.Label(self, wraplength=WRAP, justify="left")
        self._readout = Readout(self, machine, f"{instance}.{pin}", 1 / machine.status.linear_units)
        for widget in (self.switch, self._state, self._readout, self._table):
            widget.pack(anchor="w")

    def _bit(self, pin: str) -> bool:
        return bool(self._machine.pin(f"{self._instance}.{pin}"))

    def _switched(self) -> None:
        try:
            hal.set_p(f"{self._instance}.enable", "1" if self._enabled.get() else "0")
        except RuntimeError:
            self.bell()  # a signal drives the pin

    def _state_text(self) -> Tuple[str, bool]:
        if self._bit("fault"):
            return "Fault: see trammel status", True
        if self._bit("limited"):
            return "Held at its limit", True
        if self._bit("active"):
            return "Active", False
        return ("Waiting" if self._bit("enable") else "Off"), False

    def refresh(self) -> None:
        self._enabled.set(self._bit("enable"))
        # Switching in the middle of a cut would leave a step in the part.
        self.switch.config(state="normal" if self._machine.idle() else "disabled")
        text, alarm = self._state_text()
        self._state.config(text=text, fg=ALARM if alarm else "black")
        self._readout.refresh()
        table_id = int(self._machine.pin(f"{self._instance}.table-id") or 0) & 0xFFFFFFFF
        self._table.config(text=self._names.describe(table_id))


class Gauge(tk.LabelFrame):
    def __init__(self, parent: tk.Misc, machine: Machine) -> None:
        super().__init__(parent, text="Gauge", padx=6, pady=2)
        self._machine = machine
        self._label = tk.Label(self, font=NUMBERS)
        self._label.pack(anchor="w")

    def refresh(self) -> None:
        pin = self._machine.pin
        microns = (pin("gaugescan.0.reading") or 0) * 1000 / self._machine.status.linear_units
        if pin("gaugescan.0.overtravel"):
            self._label.config(text="Over-travel", fg=ALARM)
        elif not pin("gaugescan.0.valid"):
            self._label.config(text="No reading", fg=ALARM)
        else:
            self._label.config(text=f"  {round(microns, 1) + 0.0:+8.1f} µm", fg="black")


class Cycles(tk.LabelFrame):
    """A button for each M-code that this machine can run."""

    def __init__(self, parent: tk.Misc, machine: Machine) -> None:
        super().__init__(parent, text="Cycles", padx=6, pady=4)
        self._machine = machine
        self.buttons: Dict[str, tk.Button] = {}
        self._program = tk.Spinbox(self, from_=0, to=9999, width=4, textvariable=tk.StringVar(self, "1"))
        self.columnconfigure(0, weight=1)
        if machine.has("volcomp.0", "enable") and "y" in machine.axes:
            self._add("M521", "Refresh thermal terms", lambda: "")
        if machine.has("lobecomp.0", "enable"):
            self._add("M522", "Check the probe", lambda: "")
        if "y" not in machine.axes or machine.has("gaugescan.0", "arm"):
            self._add("M523", "Scan and finish", self._program_word)

    def _program_word(self) -> str:
        number = self._program.get().strip()
        return f"P{number if number.isascii() and number.isdigit() else -1}"

    def _add(self, code: str, title: str, words: Callable[[], str]) -> None:
        if code in self._machine.remaps:
            button = tk.Button(self, text=title, command=lambda: self._machine.mdi(f"{code} {words()}"))
            button.grid(row=len(self.buttons), column=0, sticky="ew", pady=1)
            if code == "M523":
                self._program.grid(row=len(self.buttons), column=1, padx=2)
            self.buttons[code] = button

    def refresh(self) -> None:
        for button in self.buttons.values():
            button.config(state="normal" if self._machine.ready() else "disabled")


class Panel(tk.Frame):
    def __init__(self, parent: tk.Misc) -> None:
        super().__init__(parent)
        self._machine = machine = Machine()
        self._refreshers: List[Callable[[], None]] = []
        tk.Label(self, text="Trammel", font="TkHeadingFont").pack(anchor="w")
        tk.Frame(self, width=WRAP + 20).pack()
        for title, instance, pin in (("Machine offset", "volcomp.0", "offset"), ("Probe correction", "lobecomp.0", "correction")):
            if machine.has(instance, "enable"):
                section = Compensation(self, machine, title, instance, pin)
                self._add(section, section.refresh)
        if machine.has("gaugescan.0", "reading"):
            gauge = Gauge(self, machine)
            self._add(gauge, gauge.refresh)
        if machine.has("simplant.0", "error-x"):
            frame = tk.LabelFrame(self, text="True error (simulated)", padx=6, pady=2)
            truth = Readout(frame, machine, "simplant.0.error", 1)
            truth.pack(anchor="w")
            self._add(frame, truth.refresh)
        cycles = Cycles(self, machine)
        if cycles.buttons:
            self._add(cycles, cycles.refresh)
        self._refresh()

    def _add(self, section: tk.Widget, refresh: Callable[[], None]) -> None:
        section.pack(fill="x", pady=2)
        self._refreshers.append(refresh)

    def _refresh(self) -> None:
        try:
            self._machine.status.poll()
        except linuxcnc.error:
            self.quit()  # LinuxCNC has ended
            return
        for refresh in self._refreshers:
            refresh()
        self.after(REFRESH_MS, self._refresh)


def main() -> None:
    window = tk.Tk(className="Trammel")
    window.title("Trammel")
    Panel(window).pack(padx=6, pady=6)
    window.mainloop()


if __name__ == "__main__":
    main()

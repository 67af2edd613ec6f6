#!/usr/bin/python3
"""Trammel's panel: what compensation is doing, its switches, and buttons for the cycles.

It reads pins by name and needs no wiring. Run on its own, as [APPLICATIONS]APP does, it is a window that
suits any user interface. It shows only the parts whose components are loaded.

Nothing in it takes the keyboard: in AXIS the keys jog, set overrides and stop the machine.
"""

import json
import math
import os
import re
import shlex
import subprocess
import tkinter as tk
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Callable, Dict, List, Optional, Tuple

import hal
import linuxcnc

REFRESH_MS = 150
ALARM = "#b00020"
NUMBERS = "TkFixedFont"
WRAP = 240  # pixels


class Machine:
    """The running LinuxCNC. Messages are left to the user interface, since each reaches only one reader."""

    def __init__(self) -> None:
        self._component = hal.component(f"trammel-panel-{os.getpid()}")
        self._component.ready()
        self.status = linuxcnc.stat()
        self.status.poll()
        self._command = linuxcnc.command()
        self._typed = False
        ini_file = os.environ.get("INI_FILE_NAME") or self.status.ini_filename
        self._ini = linuxcnc.ini(ini_file)
        self.folder = Path(ini_file).absolute().parent
        self.axes = [axis for bit, axis in enumerate("xyz") if self.status.axis_mask & 1 << bit]

    def settings(self, section: str, key: str) -> List[str]:
        return [str(value) for value in self._ini.findall(section, key)]

    def code_of(self, subroutine: str) -> Optional[str]:
        """The M-code of a remap, which is not the usual one if that was taken."""
        lines = [line.split() for line in self.settings("RS274NGC", "REMAP")]
        return next((words[0] for words in lines if f"ngc={subroutine}" in words), None)

    def finishing_programs(self) -> List[int]:
        """The numbers that M523 can take."""
        folders = [".", *self.settings("DISPLAY", "PROGRAM_PREFIX")[:1]]
        folders += "".join(self.settings("RS274NGC", "SUBROUTINE_PATH")[:1]).split(":")
        files = [file for folder in folders for file in (self.folder / os.path.expanduser(folder)).glob("finish-*")]
        matches = [re.fullmatch(r"finish-(0|[1-9][0-9]{0,3})\.ngc", file.name) for file in files]
        return sorted({int(match[1]) for match in matches if match})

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
            self._typed = True

    def poll(self) -> None:
        self.status.poll()
        # Switched off in the middle of an MDI call, LinuxCNC tries to go on with it unless the mode changes.
        if self._typed and not self.status.enabled:
            self._typed = False
            self._command.mode(linuxcnc.MODE_MANUAL)


def microns(mm: float) -> str:
    return f"{round(1000 * mm, 1) + 0.0:+7.1f}"


class Readout(tk.Frame):
    """One small length for each axis, side by side."""

    def __init__(self, parent: tk.Misc, machine: Machine, pin: str, mm_per_unit: float) -> None:
        super().__init__(parent)
        self._machine = machine
        self._pin = pin
        self._mm_per_unit = mm_per_unit
        self._labels = {axis: tk.Label(self, font=NUMBERS, padx=0, pady=0) for axis in machine.axes}
        for column, (axis, label) in enumerate(self._labels.items()):
            tk.Label(self, text=axis.upper(), pady=0).grid(row=0, column=column, sticky="e")
            label.grid(row=1, column=column)
        tk.Label(self, text="µm", pady=0).grid(row=1, column=len(self._labels))

    def refresh(self) -> None:
        for axis, label in self._labels.items():
            label.config(text=microns((self._machine.pin(f"{self._pin}-{axis}") or 0) * self._mm_per_unit))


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

    @staticmethod
    def _local_time(utc: str) -> str:
        return f"{datetime.strptime(utc, '%Y-%m-%dT%H:%M:%S%z').astimezone():%b %d %H:%M}"

    def _read(self, output: bytes) -> None:
        try:
            table = json.loads(output)[self._instance]["table"]
            name = re.sub(r"/.*/", "", table["source"])  # also from "thermal layer on /a/b.toml"
            self._names = {int(table["id"], 16): f"{name}\n{self._local_time(table['loaded'])}, {table['id']}"}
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
        self._switch = tk.Checkbutton(
            self, text="Enable", variable=self._enabled, command=self._switched, takefocus=False
        )
        self._state = tk.Label(self)
        # Its size is fixed, so that the buttons below never move under the pointer.
        self._table = tk.Label(self, width=1, height=2, anchor="nw", justify="left")
        self._readout = Readout(self, machine, f"{instance}.{pin}", 1 / machine.status.linear_units)
        self.columnconfigure(1, weight=1)
        self._switch.grid(row=0, column=0, sticky="w")
        self._state.grid(row=0, column=1, sticky="e")
        self._readout.grid(columnspan=2, sticky="w")
        self._table.grid(columnspan=2, sticky="ew")

    def _bit(self, pin: str) -> bool:
        return bool(self._machine.pin(f"{self._instance}.{pin}"))

    def _switched(self) -> None:
        try:
            hal.set_p(f"{self._instance}.enable", "1" if self._enabled.get() else "0")
        except RuntimeError:
            self.bell()  # a signal drives the pin

    def _state_text(self) -> Tuple[str, bool]:
        if self._bit("fault"):
            return "Fault", True
        if self._bit("limited"):
            return "At its limit", True
        if self._bit("active"):
            return "Active", False
        return ("Waiting" if self._bit("enable") else "Off"), False

    def refresh(self) -> None:
        self._enabled.set(self._bit("enable"))
        # Switching in the middle of a cut would leave a step in the part.
        self._switch.config(state="normal" if self._machine.idle() else "disabled")
        text, alarm = self._state_text()
        self._state.config(text=text, fg=ALARM if alarm else "black")
        self._readout.refresh()
        table_id = int(self._machine.pin(f"{self._instance}.table-id") or 0) & 0xFFFFFFFF
        self._table.config(text="Run `trammel status`\nto see why." if alarm else self._names.describe(table_id))


class Gauge(tk.LabelFrame):
    def __init__(self, parent: tk.Misc, machine: Machine) -> None:
        super().__init__(parent, text="Gauge", padx=6, pady=2)
        self._machine = machine
        self._label = tk.Label(self, font=NUMBERS)
        self._label.pack(anchor="w")

    def refresh(self) -> None:
        pin = self._machine.pin
        mm = (pin("gaugescan.0.reading") or 0) / self._machine.status.linear_units
        if pin("gaugescan.0.overtravel"):
            self._label.config(text="Over-travel", fg=ALARM)
        elif not pin("gaugescan.0.valid"):
            self._label.config(text="No reading", fg=ALARM)
        else:
            self._label.config(text=f"{microns(mm)} µm", fg="black")


class Truth(tk.LabelFrame):
    """What only a simulation knows."""

    def __init__(self, parent: tk.Misc, machine: Machine) -> None:
        super().__init__(parent, text="True error (simulated)", padx=6, pady=2)
        self._machine = machine
        self._readout = Readout(self, machine, "simplant.0.error", 1)
        self._readout.pack(anchor="w")
        self._diameter = tk.Label(self)
        if machine.pin("simplant.0.lathe.stock-diameter"):
            self._diameter.pack(anchor="w")
        # A shift or a turn of the whole volume spoils no part, and no artifact shows it. A distance leaves it out.
        self._mark: Optional[Tuple[List[float], List[float]]] = None
        self._distance = tk.Label(self, width=1, height=2, anchor="w", justify="left")
        tk.Button(self, text="Mark", command=self._set_mark, pady=2, takefocus=False).pack(side="left")
        self._distance.pack(side="left", fill="x", expand=True, padx=4)

    def _places(self) -> Tuple[List[float], List[float]]:
        """Where the tip truly is, and where LinuxCNC believes it to be."""
        tip, error = ([self._machine.pin(f"simplant.0.{pin}-{axis}") or 0 for axis in "xyz"] for pin in ("tip", "error"))
        return tip, [true - off for true, off in zip(tip, error)]

    def _set_mark(self) -> None:
        self._mark = self._places()

    def _distance_text(self) -> str:
        if self._mark is None:
            return "a place, to see the\nerror of a distance"
        if not self._machine.status.inpos:
            return "moving"  # the pins are not read in one servo cycle
        true, believed = (math.dist(*ends) for ends in zip(self._mark, self._places()))
        return f"{believed:.1f} mm from it:\n{microns(true - believed).strip()} µm in length"

    def refresh(self) -> None:
        self._readout.refresh()
        self._distance.config(text=self._distance_text())
        pin = self._machine.pin
        if pin("simplant.0.lathe.stock-diameter"):
            diameter = pin("simplant.0.lathe.query-form")
            self._diameter.config(text=f"Bar at this Z: ⌀{diameter:.4f}" if diameter else "No bar at this Z")
            z = (pin("simplant.0.tip-z") or 0) - (pin("simplant.0.lathe.chuck-z") or 0)
            hal.set_p("simplant.0.lathe.query-z", f"{z:.4f}")


class Job:
    """A command that runs in the INI file's folder, with its output in a file there."""

    def __init__(self, title: str, command: str, folder: Path) -> None:
        self._title = title
        self._log = folder / "trammel-panel.log"
        self._process: Optional["subprocess.Popen[bytes]"] = None
        self._refusal = ""
        try:
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    shlex.split(command), cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
        except (OSError, ValueError) as error:
            self._refusal = str(error)

    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def _lines(self) -> List[str]:
        try:
            with self._log.open("rb") as log:
                log.seek(max(0, self._log.stat().st_size - 8192))
                return log.read().decode(errors="replace").strip().splitlines()
        except OSError:
            return []

    def report(self) -> Tuple[str, bool]:
        """What to tell the operator, and whether it is bad news."""
        if self._process is None:
            return f"{self._title}: {self._refusal}", True
        status = self._process.poll()
        lines = self._lines()
        last = lines[-1] if lines else ""
        if status is None:
            return (last if last.endswith("%") else f"{self._title}…"), False
        if status != 0:
            cause = next((line[7:] for line in reversed(lines) if line.startswith("error: ")), last)
            return f"{self._title}: {cause[:200] or f'exit status {status}'}", True
        if any(line.startswith("warning: ") for line in lines):
            return f"{self._title}: done, with warnings in {self._log.name}", True
        return f"{self._title}: done", False


class Cycles(tk.LabelFrame):
    """The buttons that the INI file asks for, and one for each M-code that this machine can run."""

    def __init__(self, parent: tk.Misc, machine: Machine) -> None:
        super().__init__(parent, text="Cycles", padx=6, pady=4)
        self._machine = machine
        self._buttons: List[tk.Widget] = []
        self._job: Optional[Job] = None
        self._news = tk.Label(self, wraplength=WRAP, justify="left")
        for key in ("MDI_BUTTON", "COMMAND_BUTTON"):
            for setting in machine.settings("TRAMMEL", key):
                title, _, line = (part.strip() for part in setting.partition(":"))
                if title and line:
                    typed = key == "MDI_BUTTON"
                    self._add(title, partial(self._type, line) if typed else partial(self._start, title, line))
                else:
                    self._tell(f"[TRAMMEL]{key} = {setting[:40]} must read TITLE: WHAT TO RUN", True)
        has_fixture = (machine.folder / "thermal.toml").exists() or machine.settings("TRAMMEL", "THERMAL_REFRESH")
        for code, title, possible in (
            (machine.code_of("trammel_m522"), "Check the probe", machine.has("lobecomp.0", "enable")),
            (machine.code_of("trammel_m521"), "Refresh thermal terms", has_fixture and "y" in machine.axes),
        ):
            if code and possible:
                self._add(title, partial(self._type, code))
        if (code := machine.code_of("trammel_m523")) and "y" not in machine.axes:
            self._add_finishing_menu(code)

    def _add(self, title: str, action: Callable[[], None]) -> None:
        self._buttons.append(tk.Button(self, text=title, command=action, pady=2, takefocus=False))
        self._buttons[-1].pack(fill="x")

    def _add_finishing_menu(self, code: str) -> None:
        button = tk.Menubutton(self, text="Scan and finish", relief="raised", indicatoron=True, takefocus=False)

        def fill() -> None:
            menu.delete(0, "end")
            for number in self._machine.finishing_programs():
                menu.add_command(label=f"finish-{number}.ngc", command=partial(self._type, f"{code} P{number}"))
            if menu.index("end") is None:
                menu.add_command(label="There is no finish-N.ngc", state="disabled")

        button["menu"] = menu = tk.Menu(button, tearoff=False, postcommand=fill)
        button.pack(fill="x")
        self._buttons.append(button)

    def _tell(self, text: str, alarm: bool) -> None:
        self._news.config(text=text, fg=ALARM if alarm else "black")
        self._news.pack(side="bottom", anchor="w")

    def _type(self, line: str) -> None:
        if self._job is None:
            self._news.pack_forget()
            self._machine.mdi(line)

    def _start(self, title: str, command: str) -> None:
        self._machine.status.poll()
        if self._job is None and self._machine.ready():
            self._job = Job(title, command, self._machine.folder)

    def refresh(self) -> None:
        if self._job is not None:
            running = self._job.running()
            self._tell(*self._job.report())
            self._job = self._job if running else None
        for button in self._buttons:
            button["state"] = "normal" if self._job is None and self._machine.ready() else "disabled"


class Panel(tk.Frame):
    def __init__(self, parent: tk.Misc) -> None:
        super().__init__(parent)
        self._machine = machine = Machine()
        self._refreshers: List[Callable[[], None]] = []
        tk.Label(self, text="Trammel", font="TkHeadingFont").pack(anchor="w")
        tk.Frame(self, width=WRAP + 20).pack()
        for title, instance, pin in (
            ("Machine offset", "volcomp.0", "offset"),
            ("Correction of the last touch", "lobecomp.0", "correction"),
        ):
            if machine.has(instance, "enable"):
                section = Compensation(self, machine, title, instance, pin)
                self._add(section, section.refresh)
        if machine.has("gaugescan.0", "reading"):
            gauge = Gauge(self, machine)
            self._add(gauge, gauge.refresh)
        if machine.has("simplant.0", "error-x"):
            truth = Truth(self, machine)
            self._add(truth, truth.refresh)
        cycles = Cycles(self, machine)
        if cycles.pack_slaves():
            self._add(cycles, cycles.refresh)
        self._refresh()

    def _add(self, section: tk.Widget, refresh: Callable[[], None]) -> None:
        section.pack(fill="x", pady=2)
        self._refreshers.append(refresh)

    def _refresh(self) -> None:
        try:
            self._machine.poll()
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

"""Puts Trammel's panel at the side of AXIS: [DISPLAY]USER_COMMAND_FILE names this file.

AXIS runs it among its own globals, where `rcfile` is this file's path.
"""

import os
import runpy


def add_trammel_panel() -> None:
    axis = globals()
    panel = runpy.run_path(os.path.join(os.path.dirname(axis["rcfile"]), "panel.py"))
    # Column 4 is for a PyVCP panel, and column 5 for GladeVCP.
    frame = panel["Panel"](axis["root_window"])
    frame.grid(row=0, column=6, rowspan=6, sticky="nw", padx=4, pady=4)
    frame.lower()  # AXIS's messages pile up in this corner, and must stay on top


add_trammel_panel()

"""Previews a program with the module that AXIS uses, and counts what it would do."""

import shutil
import sys

import gcode
import linuxcnc
from rs274.interpret import StatMixin, Translated


class Canon(Translated, StatMixin):
    moves = 0
    user_codes = 0
    parameter_file = shutil.copy("mill.var", "preview.var")

    def straight_traverse_translated(self, *_):
        self.moves += 1

    straight_feed_translated = straight_probe = straight_traverse_translated

    def user_defined_function(self, *_):
        self.user_codes += 1

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *_: None


status = linuxcnc.stat()
status.poll()
canon = Canon(status, 0)
result, line = gcode.parse(sys.argv[1], canon, "G21", "")
if result > gcode.MIN_ERROR:
    sys.exit(f"line {line}: {gcode.strerror(result)}")
print(f"{canon.moves} moves, {canon.user_codes} user M-codes")

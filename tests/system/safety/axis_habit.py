"""Does as AXIS does when a program ends, but at seeded moments, until the named file exists."""

import os
import random
import sys
import time

import linuxcnc

random.seed(1)
status = linuxcnc.stat()
command = linuxcnc.command()
changes = 0
was_running = False
while not os.path.exists(sys.argv[1]):
    status.poll()
    running = status.interp_state != linuxcnc.INTERP_IDLE
    if was_running and not running and status.task_mode == linuxcnc.MODE_AUTO:
        time.sleep(random.uniform(0, 0.015))
        command.teleop_enable(1)
        changes += 1
    was_running = running
    time.sleep(0.001)
print(changes)

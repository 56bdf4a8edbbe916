"""Run a command, and append its peak resident memory in bytes to a file.

    python -S peak.py FILE COMMAND...

A child's peak starts from its parent's size, so this imports almost nothing.
"""

import os
import sys

if __name__ == "__main__":
    path, *command = sys.argv[1:]
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    with open(path, "a") as file:
        print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), file=file)
    sys.exit(os.waitstatus_to_exitcode(status))

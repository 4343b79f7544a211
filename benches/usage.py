"""What a command costs."""

import os
import subprocess
import sys
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: list[str], status: int = 0, runs: int = 3) -> Usage:
    """The least CPU time of a few runs, and the peak memory. That includes the caller's: keep it small."""
    usages = []
    for _ in range(runs):
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, result, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(result) != status:
            sys.exit(f"{' '.join(command)} did not exit with {status}")
        usages.append(Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(usages)

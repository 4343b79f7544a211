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


def print_refusal(name: str, command: list[str]) -> None:
    """What it costs to refuse a runaway file."""
    seconds, megabytes = measure(command, 2)
    print(f"{name:36} refused in {seconds:.2f} s and at most {megabytes:.0f} MB")


def copy_and_rewrite(copy: list[str]) -> list[float]:
    """The CPU seconds of a `convert` command, as it is and with every curve changed."""
    return [measure(command).seconds for command in (copy, [*copy, "--stage", "transform:rotate=30"])]


def print_growth(name: str, small: list[float], large: list[float]) -> None:
    """How the times of `copy_and_rewrite` grow from a small file to a large one."""
    copied, rewritten = (f"{b / a:4.1f} ({b:.2f} s)" for a, b in zip(small, large, strict=True))
    print(f"{name:30} copied {copied}   rewritten {rewritten}")

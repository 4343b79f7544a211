"""Time and peak memory of one command on a folder of small SVGs: `python3 benches/batch.py [FAIRLINE]`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def measure(binary: str, count: int) -> tuple[float, float]:
    """CPU seconds and peak megabytes for `count` copies of the swan."""
    drawing = (ROOT / "samples/swan.svg").read_bytes()
    with tempfile.TemporaryDirectory() as work:
        for i in range(count):
            path = Path(work, "in", str(i // 100), f"{i}.svg")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(drawing)
        process = subprocess.Popen([binary, "smooth", f"{work}/in", "-o", f"{work}/out", "--quiet"])
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0 or len(list(Path(work, "out").rglob("*.svg"))) != count:
            sys.exit("the batch failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


if __name__ == "__main__":
    fairline = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/fairline")
    for files in (1_000, 10_000):
        seconds, megabytes = measure(fairline, files)
        print(f"{files:6} files: {1000 * seconds / files:.1f} ms of CPU each, {megabytes:.0f} MB at the peak")

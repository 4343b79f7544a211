"""Time and peak memory of a batch of small SVGs, on Linux: `python3 benches/batch.py [FAIRLINE]`."""

import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def peak_megabytes(process: subprocess.Popen[bytes]) -> float:
    """Waits for `process`. Its `ru_maxrss` would not do, as that starts from the size of this interpreter."""
    peak = 0
    while process.poll() is None:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
        peak = int(found[1]) if found else peak
        time.sleep(0.01)
    return peak / 1024


def measure(binary: str, count: int) -> tuple[float, float]:
    """CPU seconds and peak megabytes for `count` copies of the swan."""
    drawing = (ROOT / "samples/swan.svg").read_bytes()
    with tempfile.TemporaryDirectory() as work:
        for i in range(count):
            path = Path(work, "in", str(i // 100), f"{i}.svg")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(drawing)
        start = cpu_of_children()
        process = subprocess.Popen([binary, "smooth", f"{work}/in", "-o", f"{work}/out", "--quiet"])
        megabytes = peak_megabytes(process)
        if process.returncode != 0 or len(list(Path(work, "out").rglob("*.svg"))) != count:
            sys.exit("the batch failed")
    return cpu_of_children() - start, megabytes


if __name__ == "__main__":
    fairline = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/fairline")
    for files in (1_000, 10_000):
        seconds, megabytes = measure(fairline, files)
        print(f"{files:6} files: {1000 * seconds / files:.1f} ms of CPU each, {megabytes:.0f} MB at the peak")
